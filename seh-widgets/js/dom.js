// Small helpers for the DOM, and for finding pages and widgets in it.

import { ATTRIBUTE, PAGE } from "./constants.js";

/**
 * Calls a method of `Element`. On a form, a field named `remove` or `after` hides the method of
 * that name.
 * @template {"after" | "append" | "before" | "closest" | "contains" | "matches" | "prepend" | "remove"} Name
 * @param {Element} element
 * @param {Name} method
 * @param {Parameters<Element[Name]>} values
 * @returns {ReturnType<Element[Name]>}
 */
export function invoke(element, method, ...values) {
  return Reflect.apply(Element.prototype[method], element, values);
}

/**
 * The element itself, if it matches, and every match within it.
 * @param {Element} element
 * @param {string} selector
 */
export function selfAndWithin(element, selector) {
  const within = [...element.querySelectorAll(selector)];
  return invoke(element, "matches", selector) ? [element, ...within] : within;
}

/**
 * The nearest match at or around an event's target.
 * @param {Event} event
 * @param {string} selector
 */
export function aroundTarget({ target }, selector) {
  return target instanceof Element ? invoke(target, "closest", selector) : null;
}

/**
 * The page that `url` sends an event to, if it does.
 * @param {string | null | undefined} url
 */
export function pageFor(url) {
  return [...document.querySelectorAll(PAGE)].find((page) => url?.startsWith(`${endpoint(page)}/`));
}

/**
 * The URL under which a page's events are.
 * @param {Element} page
 */
export function endpoint(page) {
  return page.getAttribute(ATTRIBUTE.page) ?? "";
}

/**
 * @param {Element} page
 * @param {string} id
 */
export function widgetIn(page, id) {
  /** @param {Element | null} widget */
  const isOurs = (widget) =>
    widget?.getAttribute(ATTRIBUTE.widget) === id && invoke(widget, "closest", PAGE) === page;
  // Searching the page for each of a reply's updates would take quadratic time.
  const byId = document.getElementById(id);
  if (isOurs(byId)) return byId;
  return (
    [...page.querySelectorAll(`[${ATTRIBUTE.widget}="${CSS.escape(id)}"]`)].find(isOurs) ?? null
  );
}

/**
 * Whether a click on a link opens it in another tab or window, or saves it.
 * @param {MouseEvent} click
 */
export function opensElsewhere({ ctrlKey, metaKey, shiftKey, altKey }) {
  return ctrlKey || metaKey || shiftKey || altKey;
}

/**
 * An attribute of a form, unless the button that submits it overrides that.
 * @param {HTMLFormElement} form
 * @param {HTMLElement | null} submitter
 * @param {"action" | "method" | "target"} name
 */
export function formSetting(form, submitter, name) {
  return submitter?.getAttribute(`form${name}`) ?? form.getAttribute(name);
}

/**
 * Inserts `node` before `place`. Where the browser can, a node that moves keeps its state.
 * @param {Node & { moveBefore?: (node: Node, place: Node | null) => void }} parent
 * @param {Node} node
 * @param {Node | null} place
 */
export function move(parent, node, place) {
  if (parent.moveBefore && parent.isConnected && node.isConnected) parent.moveBefore(node, place);
  else parent.insertBefore(node, place);
}

/**
 * Reports a step that fails to the console, so that it does not stop the steps after it.
 * @param {() => void} step
 */
export function reportingErrors(step) {
  try {
    step();
  } catch (error) {
    reportError(error);
  }
}
