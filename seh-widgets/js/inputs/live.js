// Forms that send an event as they are edited.

import { ATTRIBUTE } from "../constants.js";
import { pageFor } from "../dom.js";
import { isApplying } from "../morph/updates.js";
import { queueOf } from "../net/queue.js";
import { controlsOf, isComposing, isControl } from "./controls.js";
import { editCount, valuesOf } from "./edits.js";
import { touched } from "./touched.js";

/** @import { Control } from "./controls.js" */

/**
 * Edits that wait for a pause. They are all in one form, so that events leave in the order of
 * their edits.
 * @typedef {object} Typing
 * @property {HTMLFormElement} form
 * @property {Control} control The one that was edited last.
 * @property {number} first The number of the first of the edits.
 * @property {number} last The number of the last.
 * @property {number} timer
 */

/** @type {Typing | null} */
let typing = null;

/** Sends what is waiting for a pause in the typing, so that it precedes the next event. */
export function flushTyping() {
  if (!typing) return;
  const { form, control, last } = typing;
  dropTyping();
  // The end of the composition starts the wait again.
  if (!isComposing(control)) sendLive(form, control, ATTRIBUTE.liveInput, last);
}

function dropTyping() {
  clearTimeout(typing?.timer);
  typing = null;
}

/** The number of the last edit before those that are waiting for a pause. */
export function lastEditSent() {
  return typing ? typing.first - 1 : editCount();
}

/**
 * @param {HTMLFormElement} form
 * @param {Control} control The one that changed.
 * @param {string} attribute The one that has the event's URL.
 * @param {number} asOf The number of the edit.
 */
function sendLive(form, control, attribute, asOf) {
  const url = form.getAttribute(attribute);
  const page = pageFor(url);
  if (!url || !page || !form.isConnected) return;
  const body = new URLSearchParams();
  for (const [name, value] of new FormData(form)) {
    if (typeof value === "string") body.append(name, value);
  }
  if (control.name) body.append("seh-field", control.name);
  const controls = controlsOf(form);
  const edited = controls.filter((it) => touched.has(it) && it.name && it.type !== "file");
  for (const name of new Set(edited.map((it) => it.name))) body.append("seh-touched", name);
  const sent = { previewed: valuesOf(controls), asOf };
  queueOf(page).add({ url, body, source: form, sent, replaceable: true });
}

/** @param {Event} event */
function debounce({ target: control }) {
  if (!isControl(control) || isApplying()) return;
  const { form } = control;
  if (!form?.hasAttribute(ATTRIBUTE.liveInput)) return;
  if (typing?.form !== form) flushTyping();
  const [first, last] = [typing?.first ?? editCount(), editCount()];
  dropTyping();
  const timer = setTimeout(flushTyping, Number(form.getAttribute(ATTRIBUTE.debounce)));
  typing = { form, control, first, last, timer };
}

document.addEventListener("input", debounce);
document.addEventListener("compositionend", debounce);

document.addEventListener("change", ({ target: control }) => {
  if (!isControl(control) || isApplying()) return;
  if (!control.form?.hasAttribute(ATTRIBUTE.liveChange)) return;
  flushTyping();
  sendLive(control.form, control, ATTRIBUTE.liveChange, editCount());
});

/**
 * Forgets the form's live events that have not left yet.
 * @param {HTMLFormElement} form
 */
export function withdrawLive(form) {
  if (typing?.form === form) dropTyping();
  const page = pageFor(form.getAttribute("action"));
  if (page) queueOf(page).withdraw(form);
}
