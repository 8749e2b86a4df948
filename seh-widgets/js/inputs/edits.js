// Decides, after a render, whether a control shows the server's value or the visitor's.

import { ATTRIBUTE, having } from "../constants.js";
import { invoke } from "../dom.js";
import { isInKept } from "../morph/identity.js";
import { assign, controlsIn, current, isComposing, isTextField, served } from "./controls.js";
import { markSent, markUnsent, touched } from "./unsent.js";

/** @import { Control, Value } from "./controls.js" */

/**
 * What a request told the server of the controls, and all else that applying its reply needs.
 * @typedef {object} Sent
 * @property {number} [asOf] The last edit that the request comes after, by `editCount`.
 * @property {Map<Control, Value>} [submitted] Values that the server has taken over: unless they
 *   were edited since, these controls show whatever it renders.
 * @property {Map<Control, Value>} [previewed] Values that the visitor is still working on: these
 *   controls change only if the server renders a new value, and never if they hold a password or
 *   a file, or are being typed in.
 * @property {Map<Control, Value>} [picked] Picks that are undone if the event fails.
 * @property {Map<Control, Value>} [frozen] Values that the reply must not change.
 * @property {HTMLFormElement} [form] The form that it submits.
 * @property {boolean} [background]
 * @property {number} [traversals] The `traversalCount` when it was made.
 */

/** @typedef {{ value: Value, was: Value, focused: boolean }} Before */

/** @type {WeakMap<Control, Value>} What a render put in a control, until the visitor edits it. */
const rendered = new WeakMap();

/** @type {WeakMap<Control, Value>} What the server last rendered for a control, or accepted. */
export const serverValues = new WeakMap();

/** @type {WeakMap<EventTarget, number>} The number of each control's last edit. */
const editNumbers = new WeakMap();
let edits = 0;

/** @param {Event} event */
function noteEdit({ target }) {
  if (target) editNumbers.set(target, ++edits);
  forgetRendered(target);
}

document.addEventListener("input", noteEdit, true);

/** How many edits the visitor has made. */
export function editCount() {
  return edits;
}

/**
 * Whether the control has an edit that a request could not know of.
 * @param {Control} control
 * @param {Sent} sent
 */
export function hasNewerEdit(control, { asOf = edits }) {
  return (editNumbers.get(control) ?? 0) > asOf;
}

/**
 * A field that the visitor has only tabbed into is not, and still follows the one they left.
 * @param {Control} control
 * @param {boolean} focused
 */
export function isTypedIn(control, focused = control === document.activeElement) {
  return focused && isTextField(control) && editNumbers.get(control) === edits;
}

/**
 * Makes a control's present value count as the visitor's.
 * @param {EventTarget | null} control
 */
export function forgetRendered(control) {
  rendered.delete(/** @type {Control} */ (control));
}

/**
 * Makes a control's present value count as the server's, so that the next render replaces it.
 * @param {Control} control
 */
export function markRendered(control) {
  rendered.set(control, current(control));
}

/**
 * Undoes the visitor's edit of a control.
 * @param {Control} control
 * @param {Value} value
 */
export function showServed(control, value = served(control)) {
  assign(control, value);
  markRendered(control);
  markSent(control);
  editNumbers.delete(control);
}

/**
 * Gives a control a value as if the visitor had entered it, but sends no event.
 * @param {Control} control
 * @param {Value} value
 */
export function showAsTyped(control, value) {
  assign(control, value);
  forgetRendered(control);
  touched.add(control);
  markUnsent(control);
}

/**
 * Whether a control's present value came from a render.
 * @param {Control} control
 */
export function isRendered(control) {
  return rendered.get(control) === current(control);
}

/** @param {Control[]} controls */
export function valuesOf(controls) {
  return new Map(controls.map((control) => [control, current(control)]));
}

/**
 * Runs `render`, which morphs `element`, and then gives each of its controls the right value.
 * @param {Element} element
 * @param {Sent} sent
 * @param {() => void} render
 */
export function keepingEdits(element, sent, render) {
  const controls = controlsIn(element).filter((it) => !isInKept(it));
  const before = new Map(controls.map((control) => [control, describe(control)]));
  const radiosBefore = servedRadios(element);
  const parent = element.parentElement;
  render();
  const radiosNow = radiosBefore.size ? servedRadios(element.isConnected ? element : parent) : null;

  /** @type {[Control, Value][]} */
  const kept = [];
  for (const [control, old] of before) {
    if (!control.isConnected || isComposing(control)) continue;
    const now = served(control);
    serverValues.set(control, now);
    const group = radioGroup(control);
    const changed = group ? radiosNow?.get(group) !== radiosBefore.get(group) : now !== old.was;
    if (keepsValue(control, old, changed, sent) && holdsSameSort(control, old)) {
      kept.push([control, old.value]);
    } else {
      // Refused text that is shown again is still unsent.
      if (now !== old.value) markSent(control);
      assign(control, now);
      rendered.set(control, now);
    }
  }
  // Last, because ticking a radio button unticks the others.
  for (const [control, value] of kept) assign(control, value);
}

/**
 * @param {Control} control
 * @returns {Before}
 */
function describe(control) {
  const focused = control === document.activeElement;
  return { value: current(control), was: served(control), focused };
}

/**
 * @param {Control} control
 * @param {Before} old
 * @param {boolean} changed Whether the server's value is another than in its last render.
 * @param {Sent} sent
 */
function keepsValue(control, { value, was, focused }, changed, sent) {
  const { submitted, previewed, frozen } = sent;
  if (frozen?.has(control)) return true;
  const differsFrom = (/** @type {Value | undefined} */ seen) =>
    value !== seen && value !== rendered.get(control);
  // Its own event is still to come, and the reply to that decides.
  if (hasNewerEdit(control, sent) && sendsEdits(control)) return true;
  if (submitted?.has(control)) return differsFrom(submitted.get(control));
  if (previewed?.has(control)) {
    const isSecret = control.type === "password" || control.type === "file";
    if (isSecret || isTypedIn(control, focused)) return true;
    return !changed || differsFrom(previewed.get(control));
  }
  // The server has heard a live field's earlier edits, so the focus alone does not protect it.
  const isInUse = control.form?.hasAttribute(ATTRIBUTE.liveInput)
    ? isTypedIn(control, focused)
    : focused;
  return differsFrom(was) && (isInUse || !changed);
}

/**
 * Whether an edit of the control leads to an event without a submit.
 * @param {Control} control
 */
export function sendsEdits(control) {
  const { form } = control;
  if (form && invoke(form, "matches", having(ATTRIBUTE.liveInput, ATTRIBUTE.liveChange)))
    return true;
  return control.closest(having(ATTRIBUTE.change, ATTRIBUTE.blur)) !== null;
}

/**
 * A password that is revealed keeps its text. A text field that becomes a checkbox cannot.
 * @param {Control} control
 * @param {Before} old
 */
function holdsSameSort(control, old) {
  return control.type !== "hidden" && typeof current(control) === typeof old.value;
}

/** @param {Control} control */
function radioGroup(control) {
  if (control.type !== "radio") return null;
  return JSON.stringify([control.form?.getAttribute("action"), control.name]);
}

/**
 * The value that the server ticks in each group of radio buttons, if any.
 * @param {Element | null} root
 */
function servedRadios(root) {
  /** @type {Map<string, string | null>} */
  const groups = new Map();
  for (const control of root ? controlsIn(root) : []) {
    const group = radioGroup(control);
    if (group) groups.set(group, served(control) ? control.value : (groups.get(group) ?? null));
  }
  return groups;
}
