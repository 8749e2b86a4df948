// Which of a form's controls the visitor has edited since it was last accepted or reset.

import { controlsOf, isControl } from "./controls.js";

/** @import { Control } from "./controls.js" */

/** @type {WeakSet<Control>} */
export const touched = new WeakSet();

document.addEventListener("input", ({ target }) => isControl(target) && touched.add(target), true);

/** @param {HTMLFormElement} form */
export function untouch(form) {
  for (const control of controlsOf(form)) touched.delete(control);
}
