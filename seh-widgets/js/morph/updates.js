// Applies the updates of a reply to the page.

import { PAGE, WIDGET } from "../constants.js";
import { invoke, move, reportingErrors, widgetIn } from "../dom.js";
import { assign, isTickBox, served } from "../inputs/controls.js";
import { keepingEdits } from "../inputs/edits.js";
import { servedChildren } from "./identity.js";
import { noteServedData } from "./keeping.js";
import { morphChildren, morphElement } from "./morphing.js";
import { canOpen, setOpen } from "./opening.js";
import { parse } from "./parsing.js";
import { keepingView } from "./viewing.js";

/** @import { Sent } from "../inputs/edits.js" */

/** @typedef {{ widget: string, selector?: string, change: { op: string, value: never } }} Update */

/**
 * Changes one of the elements that an update selects.
 * @callback Change
 * @param {Element} element
 * @param {never} value What the server sent, in the form that this change names.
 * @param {{ sent: Sent, elements: Element[], done: Set<Node> }} context
 * @returns {unknown}
 */

/**
 * Does something once for an update, after the changes before it are complete.
 * @callback Command
 * @param {{ page: Element, elements: Element[], sent: Sent }} target
 * @param {never} value What the server sent, in the form that this command names.
 * @returns {unknown}
 */

/** @type {Map<string, Function>} What the application has registered for `Update::call`. */
export const functions = new Map();

/** @type {Record<string, Command>} Other files add the commands that belong to their job. */
export const commands = {
  call({ elements }, /** @type {[string, unknown[]]} */ [name, values]) {
    const registered = functions.get(name);
    if (!registered) throw new Error(`The page has not registered the function "${name}".`);
    registered.apply(elements[0], values);
  },
  title: (_, /** @type {string} */ text) => (document.title = text),
};

/** @type {Record<string, Change>} */
const changes = {
  replace(element, /** @type {string} */ html, { sent }) {
    keepingEdits(element, sent, () => morphElement(element, parse(html, element.parentNode)));
  },
  inner(element, /** @type {string} */ html, { sent }) {
    keepingEdits(element, sent, () => morphChildren(element, parse(html, element)));
  },
  text: (element, /** @type {string} */ text) => (element.textContent = text),
  append: (element, html) => invoke(element, "append", parse(html, element)),
  prepend: (element, html) => invoke(element, "prepend", parse(html, element)),
  before: (element, html) => invoke(element, "before", parse(html, element.parentNode)),
  after: (element, html) => invoke(element, "after", parse(html, element.parentNode)),
  wrap(element, /** @type {string} */ html) {
    wrap(html, element.parentNode, [element]);
  },
  wrapInner(element, /** @type {string} */ html) {
    wrap(html, element, servedChildren(element));
  },
  wrapAll(element, /** @type {string} */ html, { elements }) {
    if (element === elements[0]) wrap(html, element.parentNode, elements);
  },
  unwrap(element, _, { done }) {
    const parent = element.parentElement;
    if (!parent?.parentNode || done.has(element)) return;
    if (invoke(parent, "matches", `${WIDGET}, ${PAGE}`)) return;
    for (const sibling of [...parent.childNodes]) {
      done.add(sibling);
      move(parent.parentNode, sibling, parent);
    }
    invoke(parent, "remove");
  },
  empty: (element) => element.replaceChildren(),
  remove: (element) => invoke(element, "remove"),
  addClass: (element, text) => element.classList.add(...classes(text)),
  removeClass: (element, text) => element.classList.remove(...classes(text)),
  toggleClass: (element, text) => classes(text).forEach((name) => element.classList.toggle(name)),
  setAttribute: (element, /** @type {[string, string]} */ [name, value]) =>
    setAttribute(element, name, value),
  removeAttribute: (element, /** @type {string} */ name) => setAttribute(element, name, null),
};

const MOVING_CHANGES = ["replace", "inner", "wrap", "wrapInner", "wrapAll", "unwrap"];

/**
 * Puts a wrapper where the first of `nodes` is, and moves them into its innermost first element.
 * @param {string} html
 * @param {Node | null} parent
 * @param {Node[]} nodes
 */
function wrap(html, parent, nodes) {
  let inside = parse(html, parent).firstElementChild;
  if (!inside || !parent) return;
  parent.insertBefore(inside, nodes[0] ?? null);
  while (inside.firstElementChild) inside = inside.firstElementChild;
  for (const node of nodes) move(inside, node, null);
}

/** @param {string} text */
function classes(text) {
  return text.split(/\s+/).filter(Boolean);
}

/**
 * @param {Element} element
 * @param {string} name
 * @param {string | null} value
 */
function setAttribute(element, name, value) {
  if (name === "open" && canOpen(element)) setOpen(element, value);
  else if (value === null) element.removeAttribute(name);
  else element.setAttribute(name, value);
  // Once an input has been edited, it no longer follows its attributes by itself.
  if (element instanceof HTMLInputElement && name === (isTickBox(element) ? "checked" : "value")) {
    assign(element, served(element));
  }
}

/**
 * A server that is newer than this script may send others.
 * @param {Update} update
 */
export function isKnownUpdate({ change: { op } }) {
  // The page is left only when the rest of the reply has been dealt with.
  return op === "redirect" || Object.hasOwn(commands, op) || Object.hasOwn(changes, op);
}

let applying = false;

/** Whether a DOM event that is heard now comes from an update, and not from the visitor. */
export function isApplying() {
  return applying;
}

/**
 * @param {Element} page
 * @param {Update[]} updates
 * @param {Sent} sent
 */
export function applyUpdates(page, updates, sent) {
  applying = true;
  /** @type {Update[]} */
  let batch = [];
  for (const update of updates) {
    const { op, value } = update.change;
    if (Object.hasOwn(commands, op)) {
      reportingErrors(() => applyChanges(page, batch, sent));
      batch = [];
      reportingErrors(() => commands[op]({ page, elements: selected(page, update), sent }, value));
    } else if (Object.hasOwn(changes, op)) {
      batch.push(update);
    }
  }
  reportingErrors(() => applyChanges(page, batch, sent));
  noteServedData(page);
  applying = false;
}

/**
 * Noting scroll positions makes the browser lay the page out, so it is done once for a batch.
 * @param {Element} page
 * @param {Update[]} batch
 * @param {Sent} sent
 */
function applyChanges(page, batch, sent) {
  if (!batch.length) return;
  const moving = batch.filter(({ change }) => MOVING_CHANGES.includes(change.op));
  const roots = new Set(moving.flatMap(({ widget }) => widgetIn(page, widget) ?? []));
  keepingView(roots, () => {
    for (const update of batch) reportingErrors(() => applyChange(page, update, sent));
  });
}

/**
 * @param {Element} page
 * @param {Update} update
 * @param {Sent} sent
 */
function applyChange(page, update, sent) {
  const { op, value } = update.change;
  const context = { sent, elements: selected(page, update), done: new Set() };
  for (const element of context.elements) {
    if (element.isConnected) changes[op](element, value, context);
  }
}

/**
 * @param {Element} page
 * @param {Update} update
 */
function selected(page, { widget, selector }) {
  const root = widgetIn(page, widget);
  if (!root) return [];
  return selector ? [...root.querySelectorAll(selector)] : [root];
}
