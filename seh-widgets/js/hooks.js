// Tells an application's scripts when their elements come, change and go.

import { ATTRIBUTE, having } from "./constants.js";
import { reportingErrors } from "./dom.js";
import { noteServedData } from "./morph/keeping.js";

/** @typedef {Partial<Record<"mounted" | "updated" | "destroyed", (element: Element) => void>>} Hook */

/** @type {Map<string, Hook>} */
const hooks = new Map();
/** @type {Map<Element, Hook>} */
const mounted = new Map();
/** @type {Set<Element>} The mounted elements that a reply has changed. */
const changedElements = new Set();

/**
 * @param {string} name
 * @param {Hook} callbacks
 */
export function hook(name, callbacks) {
  if (typeof callbacks !== "object" || !callbacks) {
    throw new TypeError(`The hook "${name}" must be an object, such as { mounted(element) {} }.`);
  }
  hooks.set(name, callbacks);
  callHooks();
}

/**
 * Notes which of the mounted elements `apply` changes, in their attributes or their content.
 * @param {() => void} apply
 */
export function watchingHooks(apply) {
  const observer = new MutationObserver(() => {});
  const options = { subtree: true, attributes: true, childList: true, characterData: true };
  for (const element of mounted.keys()) observer.observe(element, options);
  apply();
  for (const { target } of observer.takeRecords()) {
    for (let node = /** @type {Node | null} */ (target); node; node = node.parentNode) {
      if (node instanceof Element && mounted.has(node)) changedElements.add(node);
    }
  }
  observer.disconnect();
}

/** Brings the hooks up to date with the document. */
export function callHooks() {
  if (!hooks.size) return;
  for (const [element, callbacks] of [...mounted]) {
    const isChanged = changedElements.delete(element);
    if (element.isConnected && hookOf(element) === callbacks) {
      if (isChanged) reportingErrors(() => callbacks.updated?.(element));
    } else if (mounted.delete(element)) {
      reportingErrors(() => callbacks.destroyed?.(element));
    }
  }
  for (const element of document.querySelectorAll(having(ATTRIBUTE.hook))) {
    const callbacks = hookOf(element);
    if (!callbacks || mounted.has(element)) continue;
    mounted.set(element, callbacks);
    noteServedData(element);
    reportingErrors(() => callbacks.mounted?.(element));
  }
}

/** @param {Element} element */
function hookOf(element) {
  const name = element.getAttribute(ATTRIBUTE.hook);
  return name === null ? undefined : hooks.get(name);
}

document.addEventListener("DOMContentLoaded", callHooks);
