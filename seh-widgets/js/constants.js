// The names that the script shares with the server's markup and with applications.

export const ATTRIBUTE = {
  /** On a page's frame: the URL under which its events are. */
  page: "data-seh-page",
  /** A hash of the page's owner, if it has one. */
  owner: "data-seh-owner",
  /** Present if the page loads with a topic or a task. */
  listen: "data-seh-listen",
  uploadBytes: "data-seh-upload-bytes",
  uploadRefusal: "data-seh-upload-refusal",

  widget: "data-seh-widget",

  // Each of these holds the URL of an event.
  click: "data-seh-event",
  change: "data-seh-change",
  blur: "data-seh-blur",
  doubleClick: "data-seh-dblclick",
  tick: "data-seh-tick",
  liveInput: "data-seh-live-input",
  liveChange: "data-seh-live-change",
  /** A JSON object, from `KeyboardEvent.key` to a URL. */
  keys: "data-seh-keys",
  /** A JSON list of pairs: a topic and a URL. */
  topics: "data-seh-topics",

  interval: "data-seh-interval",
  debounce: "data-seh-debounce",
  clear: "data-seh-clear",

  // Applications write these.
  keep: "data-seh-keep",
  hook: "data-seh-hook",
};

/**
 * The selector for elements that have any of these attributes.
 * @param {string[]} attributes
 */
export function having(...attributes) {
  return attributes.map((attribute) => `[${attribute}]`).join(", ");
}

export const PAGE = having(ATTRIBUTE.page);
export const WIDGET = having(ATTRIBUTE.widget);

/** The DOM event that follows each reply. */
export const UPDATED = "seh:updated";
