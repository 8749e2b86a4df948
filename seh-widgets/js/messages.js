// Shows error messages where the visitor can see them.

import { invoke } from "./dom.js";

/** @type {WeakSet<Node>} */
const messages = new WeakSet();
/** @type {Map<Element, HTMLElement>} The message that each page shows. */
const notes = new Map();

/**
 * Whether the script added the node, so that a render knows nothing of it.
 * @param {Node} node
 */
export function isMessage(node) {
  return messages.has(node);
}

/**
 * Shows `message` at the end of `widget`, in place of the page's others, unless the application
 * cancels `seh:error`.
 * @param {Element} page
 * @param {Element | null | undefined} widget
 * @param {string} message
 */
export function showMessage(page, widget, message) {
  clearMessages(page);
  const options = { bubbles: true, cancelable: true, detail: { message } };
  if (!page.dispatchEvent(new CustomEvent("seh:error", options))) return null;
  const note = document.createElement("p");
  note.className = "seh-error";
  note.textContent = message;
  note.setAttribute("role", "alert");
  messages.add(note);
  notes.set(page, note);

  const host = widget?.isConnected ? widget : page;
  // A modal dialog covers all that is outside it.
  const modal = topModal();
  invoke(modal && !modal.contains(host) ? modal : host, "append", note);
  bringIntoView(note, page);
  return note;
}

/** @param {Element} page */
export function hasMessage(page) {
  return notes.get(page)?.isConnected || page.querySelector(".seh-error") !== null;
}

/** @param {Element} page */
export function clearMessages(page) {
  for (const note of [notes.get(page), ...page.querySelectorAll(".seh-error")]) note?.remove();
  notes.delete(page);
}

/** Forgets the messages that the application has removed, so that they are not rescued. */
export function forgetDismissedMessages() {
  for (const [page, note] of notes) if (!note.isConnected) notes.delete(page);
}

/** Rescues the messages whose place has been removed, closed or covered. */
export function keepMessagesInView() {
  for (const [page, note] of notes) {
    const modal = topModal();
    const isCovered = modal !== undefined && !modal.contains(note);
    // One that the visitor has only scrolled away from stays where it is.
    if (isCovered || !(note.checkVisibility?.() ?? note.isConnected)) bringIntoView(note, page);
  }
}

/** @param {Event} event */
function onToggle({ target }) {
  if (target instanceof Node && isMessage(target)) return;
  forgetDismissedMessages();
  keepMessagesInView();
}

document.addEventListener("close", onToggle, true);
document.addEventListener("toggle", onToggle, true);

function topModal() {
  return [...document.querySelectorAll("dialog:modal")].at(-1);
}

/**
 * Pins the note to the window if it cannot be seen. Scrolling to it would take the visitor away
 * from what they are doing.
 * @param {HTMLElement} note
 * @param {Element} page
 */
function bringIntoView(note, page) {
  for (const host of [note.parentElement, topModal() ?? page, topModal() ?? document.body]) {
    if (!host?.isConnected) continue;
    if (note.parentElement === host && isInView(note)) return;
    if (note.parentElement !== host) invoke(host, "append", note);
    pin(note, page);
    if (isInView(note)) return;
  }
}

/** @param {Element} note */
function isInView(note) {
  const { left, top, right, bottom } = note.getBoundingClientRect();
  const x = (Math.max(left, 0) + Math.min(right, innerWidth)) / 2;
  return [top + 1, bottom - 1].every((y) => document.elementFromPoint(x, y) === note);
}

/**
 * @param {HTMLElement} note
 * @param {Element} page
 */
function pin(note, page) {
  note.classList.add("seh-pinned");
  // A style sheet or a `style` attribute would break a strict Content-Security-Policy.
  Object.assign(note.style, { position: "fixed", inset: "1em 1em auto", margin: "0 auto" });
  note.style.padding = "0.6em 1em";
  note.onclick = () => clearMessages(page);
  note.popover = "manual";
  note.showPopover?.();
}
