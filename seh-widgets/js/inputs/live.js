// Forms that send an event as they are edited.

import { ATTRIBUTE } from "../constants.js";
import { pageFor } from "../dom.js";
import { isApplying } from "../morph/updates.js";
import { connectionOf } from "../net/pages.js";
import {
  controlsOf,
  elementsOf,
  isComposing,
  isControl,
  isPicker,
  served,
  withItsGroup,
} from "./controls.js";
import { editCount, valuesOf } from "./edits.js";
import { settlePicks } from "./picks.js";
import { markValuesSent, touched } from "./unsent.js";

/** @import { Ending, Request } from "../net/queue.js" */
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

/**
 * The least pause within a composition. Android's keyboards compose every word, so it must send an
 * event, but other input methods show half-made syllables between two keys.
 */
const COMPOSING_PAUSE_MS = 400;

/** @type {Typing | null} */
let typing = null;

/** Sends what is waiting for a pause in the typing, so that it precedes the next event. */
export function flushTyping() {
  if (!typing) return;
  const { form, control, last } = typing;
  dropTyping();
  sendLive(form, control, ATTRIBUTE.liveInput, last);
}

function dropTyping() {
  clearTimeout(typing?.timer);
  typing = null;
}

/**
 * Sends an event that the visitor did not cause. It does not wait for a pause in the typing.
 * @param {Element} page
 * @param {Request} request
 */
export function sendInBackground(page, request) {
  const sent = { previewed: new Map(), asOf: typing ? typing.first - 1 : editCount() };
  connectionOf(page).add({ ...request, sent, background: true });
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
  const isFinal = needsNoSubmit(form, url);
  const picked = valuesOf(isFinal ? edited.filter(isPicker).flatMap(withItsGroup) : []);
  const sent = { previewed: valuesOf(controls), picked, asOf };

  /** @param {Ending} ending */
  function onEnd(ending) {
    if (ending !== "rejected") settlePicks(sent, ending === "accepted");
    if (ending !== "accepted") return;
    const echoed = [...sent.previewed].filter(
      ([it, value]) => (isFinal || it.type === "search") && served(it) === value,
    );
    markValuesSent(new Map(echoed));
  }
  connectionOf(page).add({ url, body, source: form, sent, replaceable: true, onEnd });
}

/**
 * Whether a form's live event does all that a submit would, as in a search or a filter.
 * @param {HTMLFormElement} form
 * @param {string} liveUrl
 */
function needsNoSubmit(form, liveUrl) {
  const isSameEvent = form.getAttribute("action")?.split("?")[0] === liveUrl.split("?")[0];
  return isSameEvent || !elementsOf(form).some((it) => "type" in it && it.type === "submit");
}

/** @param {Event} event */
function debounce({ target: control }) {
  if (!isControl(control) || isApplying()) return;
  const { form } = control;
  if (!form?.hasAttribute(ATTRIBUTE.liveInput)) return;
  if (typing?.form !== form) flushTyping();
  const [first, last] = [typing?.first ?? editCount(), editCount()];
  dropTyping();
  const pause = Number(form.getAttribute(ATTRIBUTE.debounce));
  const timer = setTimeout(
    flushTyping,
    Math.max(pause, isComposing(control) ? COMPOSING_PAUSE_MS : 0),
  );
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
  if (page) connectionOf(page).queue.withdraw(form);
}
