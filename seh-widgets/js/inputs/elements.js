// Elements that send an event on a change, a blur, a double click or a key.

import { ATTRIBUTE, having } from "../constants.js";
import { aroundTarget, invoke, pageFor } from "../dom.js";
import { isApplying } from "../morph/updates.js";
import { current, isControl, isEditor, isPicker, isTickBox, withItsGroup } from "./controls.js";
import { editCount, markRendered, valuesOf } from "./edits.js";
import { settlePicks } from "./picks.js";
import { sendAction } from "./submits.js";
import { markValuesSent } from "./unsent.js";

/** @import { Ending } from "../net/queue.js" */
/** @import { Control } from "./controls.js" */
/** @import { Sent } from "./edits.js" */

/** After these keys the visitor is done with a field's text. */
const FINISHING_KEYS = ["Enter", "Escape"];
/** The `keyCode` of a key that an input method took. In Safari it is the only sign of that. */
const INPUT_METHOD_KEY = 229;

const SENDERS = { change: ATTRIBUTE.change, dblclick: ATTRIBUTE.doubleClick };

for (const [type, attribute] of Object.entries(SENDERS)) {
  document.addEventListener(type, (event) => {
    const element = aroundTarget(event, having(attribute));
    if (element) sendFrom(element, element.getAttribute(attribute), event);
  });
}

document.addEventListener("focusout", (event) => {
  const { target, relatedTarget } = event;
  const element = aroundTarget(event, having(ATTRIBUTE.blur));
  // When the window loses the focus, the element stays the active one.
  if (!element || target === document.activeElement) return;
  if (relatedTarget instanceof Node && invoke(element, "contains", relatedTarget)) return;
  sendFrom(element, element.getAttribute(ATTRIBUTE.blur), event);
});

document.addEventListener("keydown", (event) => {
  const { key, target } = event;
  const isShortcut = event.ctrlKey || event.altKey || event.metaKey;
  if (isShortcut || event.isComposing || event.keyCode === INPUT_METHOD_KEY) return;
  let element = aroundTarget(event, having(ATTRIBUTE.keys));
  for (; element; element = element.parentElement) {
    const url = JSON.parse(element.getAttribute(ATTRIBUTE.keys) ?? "{}")[key];
    if (!url) continue;
    if (element !== target && isEditingKey(key, target)) return;
    if (sendFrom(element, url, event, FINISHING_KEYS.includes(key))) event.preventDefault();
    return;
  }
});

/**
 * Whether a text field needs the key, so that an element around it must not take it.
 * @param {string} key
 * @param {EventTarget | null} target
 */
function isEditingKey(key, target) {
  if (!isEditor(target)) return false;
  const editing = ["Backspace", "Delete", "ArrowLeft", "ArrowRight", "Home", "End"];
  return [...key].length === 1 || editing.includes(key);
}

/**
 * Sends the event at `url` with the value of the control that `event` came from, and says whether
 * it did.
 * @param {Element} source
 * @param {string | null} url
 * @param {Event} event
 * @param {boolean} finishesText
 */
function sendFrom(source, url, { type, target, defaultPrevented }, finishesText = false) {
  const page = pageFor(url);
  if (!url || !page || defaultPrevented || isApplying()) return false;
  if (!isControl(target) || target.type === "file") {
    sendAction(page, { url, source });
    return true;
  }

  const values = valuesOf(withItsGroup(target));
  const isTextDone = finishesText && target.name && target.type !== "password";
  /** @type {Sent} */
  const sent = isPicker(target) || isTextDone ? { submitted: values } : { previewed: values };
  if (isPicker(target) && type === "change") sent.picked = values;
  sent.asOf = editCount();
  /** @param {Ending} ending */
  const onEnd = (ending) => {
    settlePicks(sent, ending === "accepted");
    // In a form, the text still waits for the submit.
    if (ending === "accepted" && target.name && (isTextDone || !target.form))
      markValuesSent(values);
    for (const [control, value] of sent.picked ?? []) {
      if (current(control) === value) markRendered(control);
    }
  };
  sendAction(page, { url, body: fieldOf(target), source, sent, onEnd });
  return true;
}

/**
 * What a form would send for the control, with its name.
 * @param {Control} control
 */
function fieldOf(control) {
  if (!control.name) return null;
  const body = new URLSearchParams({ "seh-field": control.name });
  if (control instanceof HTMLSelectElement) {
    for (const option of control.selectedOptions) body.append(control.name, option.value);
  } else if (!isTickBox(control) || control.matches(":checked")) {
    body.append(control.name, control.value);
  }
  return body;
}
