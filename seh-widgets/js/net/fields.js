// The bodies of events.

/** @typedef {FormData | URLSearchParams | null} Body */

/**
 * Multipart if there is a file, and otherwise URL-encoded, which is shorter.
 * @param {FormData} data
 */
export function bodyOf(data) {
  const texts = [...data].flatMap(([name, value]) =>
    typeof value === "string" ? [[name, value]] : [],
  );
  return texts.length < [...data].length ? data : new URLSearchParams(texts);
}

/**
 * The fields that decode to a plain object: `{ at: { x: 1 } }` gives `at[x]=1`.
 * @param {object} object
 */
export function fieldsOf(object) {
  const data = new FormData();
  /**
   * @param {string} name
   * @param {unknown} value
   */
  function append(name, value) {
    if (value === null || value === undefined) return;
    if (value instanceof Blob) data.append(name, value);
    else if (value instanceof Date) data.append(name, value.toISOString());
    else if (typeof value !== "object") data.append(name, String(value));
    else for (const [key, inner] of entriesOf(value)) append(`${name}[${key}]`, inner);
  }
  for (const [name, value] of entriesOf(object)) append(name, value);
  return data;
}

/**
 * A `Map` or a `FormData` has no properties of its own, and would be sent as empty.
 * @param {object} object
 */
function entriesOf(object) {
  if (Symbol.iterator in Object(object) && !Array.isArray(object)) {
    throw new TypeError(`Fields are plain objects and arrays, not ${object.constructor.name}.`);
  }
  return Object.entries(object);
}

/** @param {Body | undefined} body */
export function filesOf(body) {
  const values = body instanceof FormData ? [...body.values()] : [];
  return values.filter((value) => typeof value !== "string");
}

/** @param {Body | undefined} body */
export function fileBytes(body) {
  return filesOf(body).reduce((sum, file) => sum + file.size, 0);
}

/**
 * Equal for bodies that have the same fields and files.
 * @param {Body | undefined} body
 */
export function fingerprint(body) {
  const describe = (/** @type {FormDataEntryValue} */ value) =>
    // An input without a file gives a new, nameless one each time.
    typeof value === "string" ? value : value.name && [value.name, value.size, value.lastModified];
  return JSON.stringify([...(body ?? [])].map(([name, value]) => [name, describe(value)]));
}

/**
 * Takes fields out of an event's URL, with those nested in them, for a body to give them instead.
 * @param {string} url
 * @param {string[]} names
 */
export function withoutFields(url, names) {
  const [path, query = ""] = url.split("?");
  const pairs = query.split("&").filter((pair) => {
    const [name] = new URLSearchParams(pair).keys();
    return pair && !names.includes(name.split("[")[0]);
  });
  return pairs.length ? `${path}?${pairs.join("&")}` : path;
}
