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
 * @property {string | null} [action] Names the form in the instance that made the draft.
 * @property {[key: string, value: Value][]} values
 * @property {[key: string, value: string][]} hidden
 * @property {string | null} [notice] What the visitor reads when it is restored.
 * @property {string} [leaving] The endpoint of the page that stored it as it left.
 */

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
 * Names a control's form in a way that holds for the next instance of the page.
 * @param {Element} page
 * @param {Control} control
 */
function groupOf(page, control) {
  const { form } = control;
  const widget = invoke(form ?? control, "closest", WIDGET)?.getAttribute(ATTRIBUTE.widget);
  const action = form?.getAttribute("action")?.replace(endpoint(page), "");
  const twins = [...page.querySelectorAll("form")].filter(
    (other) => other.getAttribute("action") === form?.getAttribute("action"),
  );
  // Rows that share an action are told apart by their ids, and last by their order.
  const row =
    form && twins.length > 1 && (invoke(form, "closest", "[id]")?.getAttribute("id") ?? "");
  const inRow = twins.filter((it) => invoke(it, "closest", "[id]")?.getAttribute("id") === row);
  return JSON.stringify([widget, action, row, form && inRow.indexOf(form)]);
}

/**
 * The controls that share a draft with `control`, by keys that hold for the next instance too.
 * @param {Control} control
 */
function keyedControlsBeside(control) {
  const widget = control.closest(WIDGET);
  const isLoose = (/** @type {Control} */ it) => !it.form && it.closest(WIDGET) === widget;
  return keyed(
    control.form ? controlsOf(control.form) : controlsIn(widget ?? control).filter(isLoose),
  );
}

/**
 * @template {Control} Field
 * @param {Field[]} fields
 */
function keyed(fields) {
  /** @type {Map<string, Field>} */
  const found = new Map();
  for (const field of fields) {
    let key = JSON.stringify([field.name, field.id, field.type, isTickBox(field) && field.value]);
    while (found.has(key)) key += "+";
    found.set(key, field);
  }
  return found;
}

/**
 * The page's unsent edits, a list for each draft.
 * @param {Element} page
 */
export function groupsOfEdits(page) {
  /** @type {Map<Element | null, { control: Control, value: Value }[]>} */
  const found = new Map();
  for (const control of unsentControls().filter((it) => it.closest(PAGE) === page)) {
    const holder = control.form ?? control.closest(WIDGET);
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
  const kept = new Map(
    edits.filter(({ control }) => !isSecret(control)).map((it) => [it.control, it.value]),
  );
  /** @type {Draft["values"]} */
  const values = [];
  for (const [key, control] of keyedControlsBeside(first)) {
    const value = kept.get(control);
    if (value !== undefined) values.push([key, value]);
  }
  const fields = keyed(first.form ? hiddenFieldsOf(first.form) : []);
  /** @type {Draft["hidden"]} */
  const hidden = [...fields].map(([key, field]) => [key, field.value]);
  const action = first.form?.getAttribute("action");
  return values.length
    ? [{ place: placeOf(page), group: groupOf(page, first), action, values, hidden }]
    : [];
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
export function restoreDraft(page, { group, values, hidden }) {
  const firsts = new Map(controlsIn(page).map((it) => [it.form ?? it.closest(WIDGET), it]));
  const first = [...firsts.values()].find((control) => groupOf(page, control) === group);
  if (!first) return null;
  const [controls, edited] = [keyedControlsBeside(first), unsentControls()];
  const isInUse = [...controls.values()].some((control) => edited.includes(control));
  if (isInUse || !values.some(([key]) => controls.has(key))) return null;

  for (const [key, value] of values) {
    const control = controls.get(key);
    if (control) showAsTyped(control, value);
  }
  const fields = keyed(first.form ? hiddenFieldsOf(first.form) : []);
  for (const [key, value] of hidden) {
    const field = fields.get(key);
    if (field) holdHidden(field, value);
  }
  return first;
}
