// The `open` attribute of `<details>` and `<dialog>`, which both the visitor and the server set.

/** @type {WeakMap<Node, boolean>} What the server last said, for those that have changed since. */
const servedOpen = new WeakMap();

/** @param {MutationRecord[]} changes */
function rememberServed(changes) {
  for (const { target, oldValue } of changes) {
    if (!servedOpen.has(target)) servedOpen.set(target, oldValue !== null);
  }
}

const openings = new MutationObserver(rememberServed);
openings.observe(document, { subtree: true, attributeFilter: ["open"], attributeOldValue: true });

/** @param {Element} element */
export function canOpen(element) {
  return element instanceof HTMLDetailsElement || element instanceof HTMLDialogElement;
}

/**
 * Takes the server's value from a render, if it differs from that of the last.
 * @param {Element} element
 * @param {string | null} value
 */
export function renderOpen(element, value) {
  rememberServed(openings.takeRecords());
  const was = servedOpen.get(element) ?? element.hasAttribute("open");
  if (was !== (value !== null)) setOpen(element, value);
}

/**
 * @param {Element} element
 * @param {string | null} value
 */
export function setOpen(element, value) {
  servedOpen.set(element, value !== null);
  if (value !== null) element.setAttribute("open", value);
  // Without its attribute a modal dialog is hidden, but still blocks the page.
  else if (element instanceof HTMLDialogElement) element.close();
  else element.removeAttribute("open");
}
