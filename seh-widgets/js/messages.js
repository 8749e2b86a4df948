// Error messages for the visitor.

import { invoke } from "./dom.js";

/** @type {WeakSet<Node>} */
const messages = new WeakSet();

/**
 * Whether the script added the node, so that a render knows nothing of it.
 * @param {Node} node
 */
export function isMessage(node) {
  return messages.has(node);
}

/**
 * Shows `message` at the end of `widget`, unless the application cancels `seh:error`.
 * @param {Element} page
 * @param {Element | null} widget
 * @param {string} message
 */
export function showMessage(page, widget, message) {
  const options = { bubbles: true, cancelable: true, detail: { message } };
  if (!page.dispatchEvent(new CustomEvent("seh:error", options))) return;
  const note = document.createElement("p");
  note.className = "seh-error";
  note.textContent = message;
  note.setAttribute("role", "alert");
  messages.add(note);

  const host = widget?.isConnected ? widget : page;
  // A modal dialog covers all that is outside it.
  const modal = [...page.querySelectorAll("dialog:modal")].at(-1);
  invoke(modal && !modal.contains(host) ? modal : host, "append", note);
}

/** @param {Element} page */
export function hasMessage(page) {
  return page.querySelector(".seh-error") !== null;
}

/** @param {Element} page */
export function clearMessages(page) {
  for (const note of page.querySelectorAll(".seh-error")) note.remove();
}
