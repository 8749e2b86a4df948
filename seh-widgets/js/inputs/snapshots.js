// Turns a form's unsent edits into plain data, and puts them into the same form of another page.

import { ATTRIBUTE, PAGE, WIDGET } from "../constants.js";
import { endpoint, invoke } from "../dom.js";
import { controlsIn, controlsOf, current, isControl, isTickBox } from "./controls.js";
import { showAsTyped } from "./edits.js";
import { hiddenFieldsOf, holdHidden } from "./guarding.js";
import { unsentControls } from "./unsent.js";

/** @import { Control, Value } from "./controls.js" */

/**
 * The unsent edits of one form, or of a widget's controls that have no form.
 * @typedef {object} Draft
 * @property {string} place The document's address and the page's owner.
 * @property {string} group Names the form in every instance of the page.
 * @property {string | null} action Names the form in the instance that made the draft.
 * @property {[key: string, value: Value][]} values
 * @property {[key: string, value: string][]} hidden
 * @property {boolean} isVisible Whether no closed dialog or `details` hid the form.
 * @property {boolean} isModal
 * @property {string | null} [notice] What the visitor reads when it is restored.
 * @property {string} [leaving] The endpoint of the page that stored it as it left.
 */

const CLOSED = "dialog:not([open]), details:not([open])";
/** A password that the visitor has revealed is a text field, which these hints give away. */
const SECRET_HINTS = /password|one-time-code|cc-number|cc-csc/;

/** @type {WeakSet<EventTarget>} */
const werePasswords = new WeakSet();
document.addEventListener(
  "input",
  ({ target }) => isControl(target) && target.type === "password" && werePasswords.add(target),
  true,
);

/** @param {Element} page */
export function placeOf(page) {
  return JSON.stringify([location.pathname, location.search, page.getAttribute(ATTRIBUTE.owner)]);
}

/**
 * The element whose controls share a draft: the form, or else the widget.
 * @param {Control} control
 * @returns {Element | null}
 */
function holderOf(control) {
  return control.form ?? control.closest(WIDGET);
}

/** @param {Element} holder */
function controlsHeldBy(holder) {
  if (holder instanceof HTMLFormElement) return controlsOf(holder);
  return controlsIn(holder).filter((control) => holderOf(control) === holder);
}

/** @param {Element} holder */
function hiddenHeldBy(holder) {
  return holder instanceof HTMLFormElement ? hiddenFieldsOf(holder) : [];
}

/**
 * Gives items keys that hold for the next instance of the page. Namesakes are told apart by order.
 * @template Item
 * @param {Item[]} items
 * @param {(item: Item) => unknown[]} describe
 */
function keyed(items, describe) {
  /** @type {Map<string, number>} */
  const counts = new Map();
  return new Map(
    items.map((item) => {
      const name = JSON.stringify(describe(item));
      counts.set(name, (counts.get(name) ?? 0) + 1);
      return [name + counts.get(name), item];
    }),
  );
}

/** @param {Element} page */
function keyedHolders(page) {
  return keyed([...page.querySelectorAll(`form, ${WIDGET}`)], (holder) => [
    invoke(holder, "closest", WIDGET)?.getAttribute(ATTRIBUTE.widget),
    invoke(holder, "closest", "[id]")?.getAttribute("id"),
    holder.getAttribute("action")?.replace(endpoint(page), ""),
  ]);
}

/**
 * @template {Control} Field
 * @param {Field[]} fields
 */
function keyedFields(fields) {
  return keyed(fields, (it) => [it.name, it.id, it.type, isTickBox(it) && it.value]);
}

/**
 * The page's unsent edits, a list for each draft.
 * @param {Element} page
 */
export function groupsOfEdits(page) {
  /** @type {Map<Element | null, { control: Control, value: Value }[]>} */
  const found = new Map();
  for (const control of unsentControls().filter((it) => it.closest(PAGE) === page)) {
    const holder = holderOf(control);
    found.set(holder, [...(found.get(holder) ?? []), { control, value: current(control) }]);
  }
  return [...found.values()];
}

/**
 * @param {Element} page
 * @param {{ control: Control, value: Value }[]} edits
 * @returns {Draft[]} One, or none if there is nothing that may be stored.
 */
export function draftOf(page, edits) {
  const [{ control: first }] = edits;
  const [group, holder] = [...keyedHolders(page)].find(([, it]) => it === holderOf(first)) ?? [];
  if (!group || !holder) return [];
  const typed = new Map(edits.map(({ control, value }) => [control, value]));
  /** @type {Draft} */
  const draft = {
    place: placeOf(page),
    group,
    action: holder.getAttribute("action"),
    values: [],
    hidden: [...keyedFields(hiddenHeldBy(holder))].map(([key, field]) => [key, field.value]),
    isVisible: !first.closest(CLOSED),
    isModal: first.closest("dialog:modal") !== null,
  };
  for (const [key, control] of keyedFields(controlsHeldBy(holder))) {
    const value = typed.get(control);
    if (value !== undefined && !isSecret(control)) draft.values.push([key, value]);
  }
  return draft.values.length ? [draft] : [];
}

/** @param {Control} control */
function isSecret(control) {
  if (control.type === "password" || control.type === "file") return true;
  return (
    werePasswords.has(control) || SECRET_HINTS.test(control.getAttribute("autocomplete") ?? "")
  );
}

/**
 * Gives one of the controls that the draft went to, if it was restored.
 * @param {Element} page
 * @param {Draft} draft
 */
export function restoreDraft(page, { group, values, hidden, isVisible, isModal, notice }) {
  const holder = keyedHolders(page).get(group);
  if (!holder || unsentControls().some((control) => holderOf(control) === holder)) return null;
  const controls = keyedFields(controlsHeldBy(holder));
  const first = values.map(([key]) => controls.get(key)).find(Boolean);
  if (!first) return null;

  for (const [key, value] of values) {
    const control = controls.get(key);
    if (control) showAsTyped(control, value);
  }
  const fields = keyedFields(hiddenHeldBy(holder));
  for (const [key, value] of hidden) {
    const field = fields.get(key);
    if (field) holdHidden(field, value);
  }
  // After a reload, show the form where the visitor left it.
  for (let closed; notice && isVisible && (closed = first.closest(CLOSED));) {
    if (closed instanceof HTMLDialogElement && isModal) closed.showModal();
    else closed.setAttribute("open", "");
  }
  return first;
}
