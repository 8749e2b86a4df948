// Lists that outlast a reload of the tab. The browser may refuse to store them.

/**
 * @param {string} name
 * @returns {unknown[]}
 */
export function readList(name) {
  try {
    const list = JSON.parse(sessionStorage.getItem(`seh-${name}`) ?? "[]");
    return Array.isArray(list) ? list : [];
  } catch {
    return [];
  }
}

/**
 * Says whether the list was stored.
 * @param {string} name
 * @param {unknown[]} list
 */
export function writeList(name, list) {
  try {
    if (list.length) sessionStorage.setItem(`seh-${name}`, JSON.stringify(list));
    else sessionStorage.removeItem(`seh-${name}`);
    return true;
  } catch {
    return !list.length;
  }
}
