// Elements that a script of the application owns. A render gives them only `data-*` attributes.

import { ATTRIBUTE, having } from "../constants.js";
import { isKept } from "./identity.js";

/** @type {WeakMap<Element, Map<string, string>>} The `data-*` attributes of the last render. */
const servedData = new WeakMap();

/** @param {Element} element */
function dataOf(element) {
  const names = element.getAttributeNames().filter((name) => name.startsWith("data-"));
  return new Map(names.map((name) => [name, element.getAttribute(name) ?? ""]));
}

/**
 * Notes the attributes of the kept elements at or in `root`, before a script adds its own.
 * @param {Element | Document | DocumentFragment} root
 */
export function noteServedData(root) {
  const within = root.querySelectorAll(having(ATTRIBUTE.keep));
  for (const element of root instanceof Element && isKept(root) ? [root, ...within] : within) {
    if (!servedData.has(element)) servedData.set(element, dataOf(element));
  }
}

// This comes before the application's deferred scripts run.
document.addEventListener("readystatechange", () => noteServedData(document), { once: true });

/**
 * Copies what the server has changed since its last render. What the script has set stays.
 * @param {Element} old
 * @param {Element} next
 */
export function copyData(old, next) {
  const [before, now] = [servedData.get(old), dataOf(next)];
  for (const name of before?.keys() ?? []) if (!now.has(name)) old.removeAttribute(name);
  for (const [name, value] of now) {
    if (before?.get(name) !== value && old.getAttribute(name) !== value) {
      old.setAttribute(name, value);
    }
  }
  servedData.set(old, now);
}
