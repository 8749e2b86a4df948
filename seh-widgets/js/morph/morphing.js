// Changes nodes in place into those of a render, so that they keep what the browser holds in them.

import { ATTRIBUTE, WIDGET } from "../constants.js";
import { invoke } from "../dom.js";
import { isElement, isKept, servedChildren } from "./identity.js";
import { copyData } from "./keeping.js";
import { canOpen, renderOpen } from "./opening.js";
import { arrange } from "./ordering.js";
import { Pairing } from "./pairing.js";
import { keepingSize } from "./sizing.js";

/** @type {WeakMap<Node, string>} What the server last put in each edited `contenteditable`. */
const servedContent = new WeakMap();

document.addEventListener(
  "beforeinput",
  ({ target }) => {
    const isEditor = target instanceof HTMLElement && target.hasAttribute("contenteditable");
    if (isEditor && !servedContent.has(target)) servedContent.set(target, target.innerHTML);
  },
  true,
);

/** Whether a `contenteditable` holds something other than what the server put there. */
export function hasEditedContent() {
  return [...document.querySelectorAll("[contenteditable]")].some(
    (editor) => servedContent.has(editor) && servedContent.get(editor) !== editor.innerHTML,
  );
}

/**
 * Replaces `element` with `content`.
 * @param {Element} element
 * @param {DocumentFragment} content
 */
export function morphElement(element, content) {
  if (element.parentNode) morph(element, element.parentNode, [element], content);
}

/**
 * Replaces the children of `element` with `content`.
 * @param {Element} element
 * @param {DocumentFragment} content
 */
export function morphChildren(element, content) {
  morph(element, element, servedChildren(element), content);
}

/**
 * @param {Element} target
 * @param {Node} parent
 * @param {Node[]} olds A run of the children of `parent`.
 * @param {DocumentFragment} content
 */
function morph(target, parent, olds, content) {
  const news = [...content.childNodes];
  const widget = invoke(target, "closest", WIDGET)?.getAttribute(ATTRIBUTE.widget) ?? "";
  const { oldFor, survivors } = new Pairing(olds, news, widget);

  /** @type {Set<Node>} New nodes that hold an old one. They are inserted empty, then filled. */
  const wrappers = new Set();
  for (const node of oldFor.keys()) {
    let around = node.parentNode;
    for (; around && !oldFor.has(around) && !wrappers.has(around); around = around.parentNode) {
      wrappers.add(around);
    }
  }

  /** @type {Node[]} Removed last, so that what moves out of them never leaves the document. */
  const gone = [];

  /**
   * @param {Node} holder
   * @param {Node | null} previous
   * @param {Node[]} present
   * @param {Node[]} rendered
   */
  function fill(holder, previous, present, rendered) {
    for (const node of present) if (!survivors.has(node)) gone.push(node);
    const contents = rendered.map((node) => [...node.childNodes]);
    for (const node of rendered) if (wrappers.has(node)) node.textContent = "";
    const wanted = rendered.map((node) => oldFor.get(node) ?? node);
    arrange(holder, previous, present, wanted);
    rendered.forEach((node, index) => {
      const old = oldFor.get(node);
      if (old ? update(old, node) : wrappers.has(node)) {
        fill(wanted[index], null, servedChildren(wanted[index]), contents[index]);
      }
    });
  }

  fill(parent, olds[0]?.previousSibling ?? null, olds, news);
  for (const node of gone) node.parentNode?.removeChild(node);
}

/**
 * Copies the text or attributes of `next`, and says whether its children are to be copied too.
 * @param {Node} old
 * @param {Node} next
 */
function update(old, next) {
  if (!isElement(old) || !isElement(next)) {
    if (old.nodeValue !== next.nodeValue) old.nodeValue = next.nodeValue;
    return false;
  }
  if (isKept(old) && isKept(next)) {
    copyData(old, next);
    return false;
  }
  keepingSize(old, next, () => copyAttributes(old, next));
  if (old instanceof HTMLTemplateElement) old.innerHTML = next.innerHTML;
  return !keepsEditedContent(old, next);
}

/**
 * @param {Element} old
 * @param {Element} next
 */
function copyAttributes(old, next) {
  const names = new Set([...old.getAttributeNames(), ...next.getAttributeNames()]);
  names.delete("value");
  // The value comes last, since a change of type may rewrite it.
  for (const name of [...names, "value"]) {
    if (name === "open" && canOpen(old)) continue;
    const attribute = next.getAttributeNode(name);
    if (!attribute) old.removeAttribute(name);
    else if (old.getAttribute(name) !== attribute.value) {
      old.setAttributeNode(/** @type {Attr} */ (attribute.cloneNode()));
    }
  }
  if (canOpen(old)) renderOpen(old, next.getAttribute("open"));
}

/**
 * As in a field, what was typed in a `contenteditable` stays unless the server changed the
 * content while the focus was elsewhere.
 * @param {Element} old
 * @param {Element} next
 */
function keepsEditedContent(old, next) {
  if (!servedContent.has(old)) return false;
  const keeps = old === document.activeElement || servedContent.get(old) === next.innerHTML;
  if (keeps && old.hasAttribute("contenteditable")) servedContent.set(old, next.innerHTML);
  else servedContent.delete(old);
  return servedContent.has(old);
}
