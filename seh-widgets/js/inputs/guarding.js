// Shields the forms that have unsent edits from replies that are not their own.

import { assign, controlsOf, current, elementsOf } from "./controls.js";
import { isRendered, markRendered, showServed, valuesOf } from "./edits.js";
import { unsentControls } from "./unsent.js";

/** @import { Control } from "./controls.js" */
/** @import { Sent } from "./edits.js" */

/** @type {Map<HTMLInputElement, string>} The server's value, for hidden fields that show another. */
const heldBack = new Map();
/** @type {Set<HTMLFormElement>} The forms that may show older values than the server's. */
const shielded = new Set();

/** @param {HTMLFormElement} form */
export function hiddenFieldsOf(form) {
  return elementsOf(form)
    .filter((it) => it instanceof HTMLInputElement)
    .filter((it) => it.type === "hidden");
}

/**
 * Gives a hidden field `value` until its form is submitted or reset.
 * @param {HTMLInputElement} field
 * @param {string} value
 */
export function holdHidden(field, value) {
  if (field.value === value) return;
  if (!heldBack.has(field)) heldBack.set(field, field.value);
  field.value = value;
  if (field.form) shielded.add(field.form);
}

/**
 * Gives the hidden fields the server's values: those of one form, or all.
 * @param {HTMLFormElement} [form]
 */
export function releaseHidden(form) {
  for (const [field, value] of heldBack) {
    if (form && field.form !== form) continue;
    field.value = value;
    heldBack.delete(field);
  }
}

/** @param {Control[]} controls */
function formsOf(controls) {
  return new Set(controls.flatMap(({ form }) => form ?? []));
}

/**
 * Runs `apply`, which applies a reply. A form with unsent edits keeps its hidden fields unless the
 * reply is to its own submit, and all its values if the reply is to a background event.
 * @param {Sent} sent
 * @param {(sent: Sent) => void} apply
 */
export function guardingUnsent(sent, apply) {
  const edited = unsentControls();
  const forms = [...formsOf(edited)];
  const frozen = valuesOf(sent.background ? [...edited, ...forms.flatMap(controlsOf)] : []);
  const hidden = forms
    .filter((form) => form !== sent.form)
    .flatMap(hiddenFieldsOf)
    .map((field) => ({ field, name: field.name, value: field.value }));
  const restoreOptions = [...frozen.keys()].map(noteChosenOptions);
  releaseHidden();

  apply({ ...sent, frozen });

  for (const restore of restoreOptions) restore();
  for (const [control, value] of frozen) {
    // Updates other than a render can change a value too.
    if (typeof current(control) === typeof value) assign(control, value);
    if (!edited.includes(control)) markRendered(control);
    if (control.form) shielded.add(control.form);
  }
  const stillEdited = formsOf(unsentControls());
  for (const { field, name, value } of hidden) {
    if (field.form && stillEdited.has(field.form) && field.name === name) holdHidden(field, value);
  }
}

/**
 * Gives a function that puts back the chosen options which a select no longer offers.
 * @param {Control} control
 */
function noteChosenOptions(control) {
  if (!(control instanceof HTMLSelectElement)) return () => {};
  const chosen = [...control.selectedOptions].map(({ text, value }) => new Option(text, value));
  return () => {
    const offered = new Set([...control.options].map(({ value }) => value));
    control.append(...chosen.filter(({ value }) => !offered.has(value)));
  };
}

/** Gives the server's values to the forms whose edits have been sent or undone since. */
export function releaseSentForms() {
  const edited = shielded.size ? formsOf(unsentControls()) : null;
  for (const form of [...shielded].filter((it) => !edited?.has(it))) {
    shielded.delete(form);
    releaseHidden(form);
    // A version number that moves on must take the text with it.
    for (const control of controlsOf(form).filter(isRendered)) showServed(control);
  }
}
