// Sends the events of forms, buttons and links.

import { ATTRIBUTE, having } from "../constants.js";
import { aroundTarget, formSetting, invoke, opensElsewhere, pageFor } from "../dom.js";
import { bodyOf, fingerprint } from "../net/fields.js";
import { isRedirecting } from "../net/leaving.js";
import { connectionOf } from "../net/pages.js";
import { clearForm, settleEntry } from "./clearing.js";
import { controlsOf, current } from "./controls.js";
import { isRendered, valuesOf } from "./edits.js";
import { flushTyping } from "./live.js";
import { untouch } from "./unsent.js";

/** @import { Body } from "../net/fields.js" */
/** @import { Ending, Queue, Request } from "../net/queue.js" */

/** @typedef {{ request: Request, state: string, ending?: Ending }} Submit `state` is how it left its form. */

/** @type {WeakMap<HTMLFormElement, Submit>} */
const lastSubmits = new WeakMap();

document.addEventListener("submit", (event) => {
  const { target: form, submitter } = event;
  if (!(form instanceof HTMLFormElement) || event.defaultPrevented) return;
  const url = formSetting(form, submitter, "action");
  const page = pageFor(url);
  if (!url || !page || formSetting(form, submitter, "method")?.toLowerCase() === "dialog") return;
  event.preventDefault();
  // Every `view.button` submits one empty form, which has no action. Each of their clicks counts.
  const isButton = form.parentNode === page && !form.hasAttribute("action");
  if (isButton) click(page, url, submitter ?? form, bodyOf(new FormData(form, submitter)));
  else submit(page, url, form, submitter);
});

document.addEventListener("click", (event) => {
  const link = aroundTarget(event, having(ATTRIBUTE.click));
  const url = link?.getAttribute(ATTRIBUTE.click);
  const page = pageFor(url);
  if (!link || !url || !page || event.defaultPrevented || opensElsewhere(event)) return;
  event.preventDefault();
  click(page, url, link, null);
});

/**
 * Sends an action, after what the visitor typed before it.
 * @param {Element} page
 * @param {Request} request
 */
export function sendAction(page, request) {
  flushTyping();
  const connection = connectionOf(page);
  if (!connection.queue.retryNow(request)) connection.add(request);
}

/**
 * @param {Element} page
 * @param {string} url
 * @param {Element} source
 * @param {Body} body
 */
function click(page, url, source, body) {
  const urlOf = (/** @type {Element} */ control) => {
    const isUsable =
      control.isConnected && !invoke(control, "closest", ":disabled, dialog:not([open])");
    return isUsable
      ? (control.getAttribute("formaction") ?? control.getAttribute(ATTRIBUTE.click))
      : null;
  };
  /**
   * A render may give a control new fields, or make it the control of another row or event. So the
   * second click of a double click needs the very same URL.
   * @param {boolean} isRepeat
   */
  function isOffered(isRepeat) {
    const now = urlOf(source);
    if (now === url || (!isRepeat && now?.split("?")[0] === url.split("?")[0])) return true;
    const controls = page.querySelectorAll(having("formaction", ATTRIBUTE.click));
    return [...controls].some((control) => urlOf(control) === url);
  }
  sendAction(page, { url, body, source, isClick: true, isOffered });
}

/**
 * @param {Element} page
 * @param {string} url
 * @param {HTMLFormElement} form
 * @param {HTMLElement | null} submitter
 */
function submit(page, url, form, submitter) {
  flushTyping();
  const connection = connectionOf(page);
  const state = () => url + fingerprint(new FormData(form, submitter));
  const body = bodyOf(new FormData(form, submitter));
  const clears = form.hasAttribute(ATTRIBUTE.clear);
  if (connection.queue.retryNow({ url, body })) return void (clears && clearForm(form));
  if (repeatsLastSubmit(form, state(), connection.queue)) return;

  const entered = clears ? clearForm(form) : null;
  const submitted = valuesOf(controlsOf(form));
  /** @param {Ending} ending */
  function onEnd(ending) {
    record.ending = ending;
    if (entered) return settleEntry(form, entered, ending === "accepted");
    for (const [control, value] of ending === "accepted" ? submitted : []) {
      if (current(control) === value || isRendered(control)) untouch(control);
    }
  }
  const source = submitter ?? form;
  const request = { url, body, source, isClick: true, sent: { form, submitted }, onEnd };
  /** @type {Submit} */
  const record = { request, state: state() };
  lastSubmits.set(form, record);
  connection.add(request);
}

/**
 * Whether the form is unchanged, and the visitor has done nothing since its last submit but wait
 * for the result.
 * @param {HTMLFormElement} form
 * @param {string} state
 * @param {Queue} queue
 */
function repeatsLastSubmit(form, state, queue) {
  const last = lastSubmits.get(form);
  if (last?.state !== state) return false;
  if (last.ending) return last.ending === "accepted" && isRedirecting();
  const later = queue.actions.slice(queue.actions.indexOf(last.request) + 1);
  // Moving from a field to the button may send an event of the field's, which changes nothing.
  const isBlur = (/** @type {Request} */ { isClick, source, sent }) =>
    !isClick &&
    source &&
    invoke(form, "contains", source) &&
    sent?.asOf === last.request.sent?.asOf;
  return later.every(isBlur);
}
