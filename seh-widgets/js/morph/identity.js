// What tells one node from another, for pairing the nodes on the page with those of a render.

import { ATTRIBUTE, having } from "../constants.js";
import { invoke } from "../dom.js";
import { isMessage } from "../messages.js";

/**
 * The children that came from the server.
 * @param {Node} parent
 * @returns {Node[]}
 */
export function servedChildren(parent) {
  return [...parent.childNodes].filter((node) => !isMessage(node));
}

/** @param {Node} node */
export function isElement(node) {
  return node instanceof Element;
}

/**
 * Whether a script of the application owns the element.
 * @param {Node} node
 */
export function isKept(node) {
  return isElement(node) && node.hasAttribute(ATTRIBUTE.keep);
}

/**
 * Whether the element is kept, or inside a kept one.
 * @param {Element} element
 */
export function isInKept(element) {
  return invoke(element, "closest", having(ATTRIBUTE.keep)) !== null;
}

/**
 * Whether the element can hold something that its markup does not show.
 * @param {Node} node
 */
export function holdsState(node) {
  if (!isElement(node)) return false;
  if (["input", "select", "textarea", "details", "dialog"].includes(node.localName)) return true;
  return isKept(node) || node.hasAttribute("contenteditable") || node.hasAttribute("popover");
}

/** @param {Node} node */
export function idOf(node) {
  return (isElement(node) && node.getAttribute("id")) || null;
}

/**
 * Unless they share an id, only nodes of one kind can become each other.
 * @param {Node} node
 * @param {(name: string) => string} [blur] Hides the parts of a name or URL that may differ.
 */
export function kindOf(node, blur = (name) => name) {
  if (!isElement(node)) return node.nodeName;
  const type = node.getAttribute("type");
  const isChoice = node instanceof HTMLOptionElement || type === "checkbox" || type === "radio";
  return JSON.stringify([
    node.tagName,
    idOf(node),
    type,
    isChoice && node.getAttribute("value"),
    isKept(node),
    node.hasAttribute("contenteditable"),
    node.hasAttribute("popover"),
    node.getAttribute(ATTRIBUTE.page),
    blur(node.getAttribute("name") ?? ""),
    blur(node.getAttribute("action") ?? ""),
  ]);
}

/**
 * The same for `tags[0]` and `tags[1]`.
 * @param {Node} node
 */
export function unnumberedKindOf(node) {
  return kindOf(node, (name) => name.replace(/\d+/g, ""));
}

/**
 * The kind and the attributes, but for the one that the visitor changes.
 * @param {Node} node
 */
export function looksOf(node) {
  if (!isElement(node)) return kindOf(node);
  const names = node.getAttributeNames().filter((name) => name !== "open");
  return JSON.stringify([kindOf(node), names.map((name) => [name, node.getAttribute(name)])]);
}

/**
 * The ids at or in a node, down to the first on each path.
 * @param {Node} node
 * @returns {string[]}
 */
export function idsIn(node) {
  const id = idOf(node);
  if (id) return [id];
  return isKept(node) ? [] : [...node.childNodes].flatMap(idsIn);
}

/**
 * What names a node that has no ids: its fields, forms, dialogs, events, links and summaries.
 * @param {Node} node
 * @returns {string[]}
 */
export function landmarksIn(node) {
  if (!isElement(node) || idOf(node)) return [];
  if (isKept(node) || ["form", "input", "select", "textarea"].includes(node.localName)) {
    return [kindOf(node)];
  }
  if (["a", "button", "summary"].includes(node.localName)) {
    const urls = ["formaction", ATTRIBUTE.click, "href"].map((name) => node.getAttribute(name));
    return [JSON.stringify([node.localName, urls, node.textContent])];
  }
  const inside = [...node.childNodes].flatMap(landmarksIn);
  return holdsState(node) ? [kindOf(node), ...inside] : inside;
}
