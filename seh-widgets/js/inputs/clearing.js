// Forms that clear as they are submitted, and get their text back if they are refused.

import { assign, controlsOf, current, isTextField, served } from "./controls.js";
import { forgetRendered } from "./edits.js";
import { touched, untouch } from "./touched.js";

/** @import { Control, Value } from "./controls.js" */

/** @typedef {{ control: Control, value: Value, files: File[] }[]} Draft What a clearing took. */

/** @type {WeakMap<HTMLFormElement, Draft[]>} Refused drafts that wait for their form to be free. */
const refusedDrafts = new WeakMap();

/**
 * Clears what the visitor entered. The server's value may be that same text, shown again after a
 * refusal, so text is emptied and not reset.
 * @param {HTMLFormElement} form
 * @returns {Draft}
 */
export function clearForm(form) {
  const draft = controlsOf(form)
    .filter(isEdited)
    .map((control) => ({ control, value: current(control), files: filesIn(control) }));
  for (const { control } of draft) {
    assign(control, isTextField(control) ? "" : served(control));
    forgetRendered(control);
  }
  untouch(form);
  return draft;
}

/**
 * Ends the submit that took `draft`. A refused draft comes back as soon as it would overwrite
 * nothing: now, or after what the visitor has typed since has been sent too.
 * @param {HTMLFormElement} form
 * @param {Draft} draft
 * @param {boolean} accepted
 */
export function settleDraft(form, draft, accepted) {
  const drafts = (refusedDrafts.get(form) ?? []).filter((other) => other !== draft);
  refusedDrafts.set(form, drafts);
  if (!accepted && draft.length) drafts.push(draft);
  const isInUse = controlsOf(form).some((it) => touched.has(it) && current(it) !== "");
  if (!isInUse) drafts.shift()?.forEach(giveBack);
}

/** @param {Draft[number]} entry */
function giveBack({ control, value, files }) {
  if (control instanceof HTMLInputElement && files.length) {
    const transfer = new DataTransfer();
    for (const file of files) transfer.items.add(file);
    control.files = transfer.files;
  } else {
    assign(control, value);
  }
  forgetRendered(control);
  touched.add(control);
}

/** @param {Control} control */
function isEdited(control) {
  return touched.has(control) || current(control) !== served(control);
}

/** @param {Control} control */
function filesIn(control) {
  return control instanceof HTMLInputElement ? [...(control.files ?? [])] : [];
}
