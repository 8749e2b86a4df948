// Forms that clear as they are submitted, and get their text back if they are refused.

import { assign, controlsOf, current, isTextField, putCaretAtEnd, served } from "./controls.js";
import { editCount, forgetRendered, hasNewerEdit, showAsTyped } from "./edits.js";
import { touched, untouch } from "./unsent.js";

/** @import { Control, Value } from "./controls.js" */

/** @typedef {{ control: Control, value: Value, files: File[] }[]} Entered What a clearing took. */

/** @type {Map<HTMLFormElement, Entered[]>} Refused entries that wait for their form to be free. */
const refusedEntries = new Map();
/** @type {WeakMap<HTMLFormElement, { entered: Entered, asOf: number }>} The one that is back. */
const givenBack = new WeakMap();
/** @type {WeakSet<Entered>} Entries that have come back. None does so twice. */
const returned = new WeakSet();

/**
 * Clears what the visitor entered.
 * @param {HTMLFormElement} form
 * @returns {Entered}
 */
export function clearForm(form) {
  const entered = controlsOf(form)
    .filter((control) => touched.has(control) || current(control) !== served(control))
    .map((control) => ({ control, value: current(control), files: filesIn(control) }));
  for (const { control } of entered) clear(control);
  controlsOf(form).forEach(untouch);
  givenBack.delete(form);
  return entered;
}

/**
 * The server's value may be that same text, shown again after a refusal, so text is emptied and
 * not reset.
 * @param {Control} control
 */
function clear(control) {
  assign(control, isTextField(control) ? "" : served(control));
  forgetRendered(control);
  untouch(control);
}

/**
 * Ends the submit that took `entered`. A refused entry comes back as soon as it would overwrite
 * nothing: now, or after what the visitor has typed since has been sent too.
 * @param {HTMLFormElement} form
 * @param {Entered} entered
 * @param {boolean} accepted
 */
export function settleEntry(form, entered, accepted) {
  const entries = (refusedEntries.get(form) ?? []).filter((other) => other !== entered);
  const back = givenBack.get(form);
  if (back?.entered === entered) {
    // It was given up, and its answer has come to light.
    const isEdited = entered.some(({ control }) => hasNewerEdit(control, back));
    if (accepted && !isEdited) for (const { control } of entered) clear(control);
  } else if (!accepted && entered.length && !returned.has(entered)) {
    entries.push(entered);
  }

  const isInUse = controlsOf(form).some((it) => touched.has(it) && current(it) !== "");
  const next = isInUse ? undefined : entries.shift();
  if (next) giveBack(form, next);
  if (entries.length) refusedEntries.set(form, entries);
  else refusedEntries.delete(form);
}

/**
 * The refused entries that have not come back yet.
 * @param {Element} page
 */
export function waitingEntries(page) {
  return [...refusedEntries].flatMap(([form, entries]) => (page.contains(form) ? entries : []));
}

/**
 * @param {HTMLFormElement} form
 * @param {Entered} entered
 */
function giveBack(form, entered) {
  givenBack.set(form, { entered, asOf: editCount() });
  returned.add(entered);
  for (const { control, value, files } of entered) {
    if (control instanceof HTMLInputElement && files.length) {
      const transfer = new DataTransfer();
      for (const file of files) transfer.items.add(file);
      control.files = transfer.files;
    }
    showAsTyped(control, value);
    // A render that fills an empty field selects its text, which the next key would replace.
    if (control === document.activeElement) putCaretAtEnd(control);
  }
}

/** @param {Control} control */
function filesIn(control) {
  return control instanceof HTMLInputElement ? [...(control.files ?? [])] : [];
}
