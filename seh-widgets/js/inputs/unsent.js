// Which of the visitor's edits the server has not accepted yet.

import { hasEditedContent } from "../morph/morphing.js";
import { current, isControl, served } from "./controls.js";

/** @import { Control, Value } from "./controls.js" */

/** @type {WeakSet<Control>} Edited since its form was last accepted or reset. */
export const touched = new WeakSet();

/** @type {Map<Control, Value>} Each control with an unsent edit, and what it held before that. */
const unsent = new Map();

for (const type of ["input", "change"]) {
  document.addEventListener(
    type,
    ({ target }) => {
      if (!isControl(target)) return;
      if (type === "input") touched.add(target);
      markUnsent(target);
    },
    true,
  );
}

/** @param {Control} control */
export function markUnsent(control) {
  if (!unsent.has(control)) unsent.set(control, served(control));
}

/** @param {Control} control */
export function markSent(control) {
  unsent.delete(control);
}

/**
 * Marks as sent the controls that still hold these values.
 * @param {Map<Control, Value>} values
 */
export function markValuesSent(values) {
  for (const [control, value] of values) if (current(control) === value) markSent(control);
}

/** @param {Control} control */
export function untouch(control) {
  touched.delete(control);
  markSent(control);
}

/** An edit that the visitor has undone does not count. Refused text that is shown again does. */
export function unsentControls() {
  for (const control of unsent.keys()) if (!control.isConnected) unsent.delete(control);
  return [...unsent]
    .filter(([control, before]) => [before, served(control)].some((it) => it !== current(control)))
    .map(([control]) => control);
}

/** Whether a reload would lose something that the visitor has entered. */
export function hasUnsentEdits() {
  return unsentControls().length > 0 || hasEditedContent();
}
