// Reads and writes the values of form controls.

import { selfAndWithin } from "../dom.js";

/** @typedef {HTMLInputElement | HTMLTextAreaElement | HTMLSelectElement} Control */
/** @typedef {string | boolean} Value A select's is the JSON list of its selected values. */

/**
 * Whether `target` is a control that the visitor can change.
 * @param {EventTarget | null} target
 * @returns {target is Control}
 */
export function isControl(target) {
  if (target instanceof HTMLInputElement) {
    return !["hidden", "submit", "button", "reset", "image"].includes(target.type);
  }
  return target instanceof HTMLTextAreaElement || target instanceof HTMLSelectElement;
}

/** @param {Control} control */
export function isTickBox(control) {
  return control.type === "checkbox" || control.type === "radio";
}

/**
 * Whether the visitor types in the control, rather than picks.
 * @param {Control} control
 */
export function isTextField(control) {
  const isChoice = control instanceof HTMLSelectElement || isTickBox(control);
  return !isChoice && !["file", "range", "color"].includes(control.type);
}

/**
 * Whether the visitor picks the control's value from those that it offers.
 * @param {Control} control
 */
export function isPicker(control) {
  return !isTextField(control) && control.type !== "file";
}

/**
 * Whether the visitor types in it: a text field or a `contenteditable`.
 * @param {EventTarget | null} target
 */
export function isEditor(target) {
  if (isControl(target)) return isTextField(target);
  return target instanceof HTMLElement && target.isContentEditable;
}

/** @param {Element} root */
export function controlsIn(root) {
  return selfAndWithin(root, "input, textarea, select").filter(isControl);
}

/**
 * The fields and buttons of a form, with those that name it in their `form` attribute.
 * @param {HTMLFormElement} form
 * @returns {Element[]}
 */
export function elementsOf(form) {
  // A field named `elements` hides that property.
  return [...Reflect.get(HTMLFormElement.prototype, "elements", form)];
}

/** @param {HTMLFormElement} form */
export function controlsOf(form) {
  return elementsOf(form).filter(isControl);
}

/**
 * Ticking a radio button changes the others of its name too.
 * @param {Control} control
 */
export function withItsGroup(control) {
  if (control.type !== "radio" || !control.name) return [control];
  const namesakes = [...document.getElementsByName(control.name)].filter(isControl);
  return namesakes.filter((other) => other.form === control.form);
}

/**
 * What a control holds now.
 * @param {Control} control
 * @returns {Value}
 */
export function current(control) {
  if (control instanceof HTMLSelectElement) {
    const selected = [...control.options].filter((option) => option.selected);
    return JSON.stringify(selected.map((option) => option.value));
  }
  return control instanceof HTMLInputElement && isTickBox(control)
    ? control.checked
    : control.value;
}

/**
 * What the server last said that a control holds.
 * @param {Control} control
 * @returns {Value}
 */
export function served(control) {
  if (control instanceof HTMLInputElement && isTickBox(control)) return control.defaultChecked;
  if ("defaultValue" in control && control.value === control.defaultValue) return control.value;
  // The browser tidies a default value, by rules that differ for each type.
  const scratch = document.createElement("form");
  const copy = scratch.appendChild(/** @type {Control} */ (control.cloneNode(true)));
  HTMLFormElement.prototype.reset.call(scratch);
  return current(copy);
}

/**
 * @param {Control} control
 * @param {Value} value
 */
export function assign(control, value) {
  if (current(control) === value) return;
  if (control instanceof HTMLSelectElement) select(control, value);
  else if (control instanceof HTMLInputElement && isTickBox(control)) control.checked = !!value;
  else if (control.type !== "file" || !value) control.value = String(value);
}

/**
 * If the one chosen option is gone, the server's choice is selected.
 * @param {HTMLSelectElement} control
 * @param {Value} value
 */
function select(control, value) {
  const [chosen, options] = [new Set(JSON.parse(String(value))), [...control.options]];
  const isOffered = control.multiple || options.some((option) => chosen.has(option.value));
  for (const option of options) {
    option.selected = isOffered ? chosen.has(option.value) : option.defaultSelected;
  }
}

/** @param {Element | null} field */
export function putCaretAtEnd(field) {
  if (!(field instanceof HTMLInputElement || field instanceof HTMLTextAreaElement)) return;
  const { value } = field;
  if (field.selectionStart !== null) {
    field.setSelectionRange(value.length, value.length);
  } else if (value && ["email", "number"].includes(field.type)) {
    // These have no caret that a script can place, but a new value moves it.
    field.value = "";
    field.value = value;
  }
}

/** @type {EventTarget | null} */
let composing = null;
document.addEventListener("compositionstart", ({ target }) => (composing = target), true);
document.addEventListener("compositionend", () => (composing = null), true);

/**
 * Whether an input method is in the middle of a word in the control.
 * @param {Control} control
 */
export function isComposing(control) {
  return control === composing && control === document.activeElement;
}
