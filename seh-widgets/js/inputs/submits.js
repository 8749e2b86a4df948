// Sends the events of forms, buttons and links.

import { ATTRIBUTE, having } from "../constants.js";
import { aroundTarget, pageFor } from "../dom.js";
import { fingerprint, queueOf } from "../net/queue.js";
import { isRedirecting } from "../net/redirects.js";
import { clearForm, settleDraft } from "./clearing.js";
import { controlsOf, current } from "./controls.js";
import { isRendered, valuesOf } from "./edits.js";
import { flushTyping } from "./live.js";
import { touched } from "./touched.js";

/** @import { Request } from "../net/queue.js" */

/** @typedef {{ state: string, accepted?: boolean }} Submit How it left its form, and its answer. */

/** @type {WeakMap<HTMLFormElement, Submit>} */
const lastSubmits = new WeakMap();

document.addEventListener("submit", (event) => {
  const { target: form, submitter } = event;
  if (!(form instanceof HTMLFormElement) || event.defaultPrevented) return;
  const setting = (/** @type {string} */ name) =>
    submitter?.getAttribute(`form${name}`) ?? form.getAttribute(name);
  const url = setting("action");
  const page = pageFor(url);
  if (!url || !page || setting("method")?.toLowerCase() === "dialog") return;
  event.preventDefault();
  // Every `view.button` submits one empty form, which has no action. Each of their clicks counts.
  const isButton = form.parentNode === page && !form.hasAttribute("action");
  if (isButton) send(page, { url, body: bodyOf(form, submitter), source: submitter ?? form });
  else submit(page, url, form, submitter);
});

document.addEventListener("click", (event) => {
  const link = aroundTarget(event, having(ATTRIBUTE.click));
  const url = link?.getAttribute(ATTRIBUTE.click);
  const page = pageFor(url);
  const opensElsewhere = event.ctrlKey || event.metaKey || event.shiftKey || event.altKey;
  if (!link || !url || !page || event.defaultPrevented || opensElsewhere) return;
  event.preventDefault();
  send(page, { url, source: link });
});

/**
 * Sends an event that the visitor asked for, after what they typed before it.
 * @param {Element} page
 * @param {Request} request
 */
export function send(page, request) {
  if (queueOf(page).retryNow(request)) return;
  flushTyping();
  queueOf(page).add(request);
}

/**
 * @param {Element} page
 * @param {string} url
 * @param {HTMLFormElement} form
 * @param {HTMLElement | null} submitter
 */
function submit(page, url, form, submitter) {
  const state = () => url + fingerprint(new FormData(form, submitter));
  const body = bodyOf(form, submitter);
  if (queueOf(page).retryNow({ url, body }) || repeatsLastSubmit(form, state())) return;
  flushTyping();

  const draft = form.hasAttribute(ATTRIBUTE.clear) ? clearForm(form) : null;
  const submitted = valuesOf(controlsOf(form));
  /** @type {Submit} */
  const record = { state: state() };
  lastSubmits.set(form, record);

  /** @param {boolean} accepted */
  function onEnd(accepted) {
    record.accepted = accepted;
    if (draft) return settleDraft(form, draft, accepted);
    for (const control of accepted ? submitted.keys() : []) {
      if (current(control) === submitted.get(control) || isRendered(control))
        touched.delete(control);
    }
  }
  queueOf(page).add({ url, body, source: submitter ?? form, sent: { submitted }, onEnd });
}

/**
 * Whether the form is unchanged, and the visitor is still waiting for the result of its last submit.
 * @param {HTMLFormElement} form
 * @param {string} state
 */
function repeatsLastSubmit(form, state) {
  const last = lastSubmits.get(form);
  if (last?.state !== state) return false;
  return last.accepted === undefined || (last.accepted && isRedirecting());
}

/**
 * @param {HTMLFormElement} form
 * @param {HTMLElement | null} submitter
 */
function bodyOf(form, submitter) {
  const data = new FormData(form, submitter);
  const texts = [...data].flatMap(([name, value]) =>
    value instanceof File ? [] : [[name, value]],
  );
  return texts.length < [...data].length ? data : new URLSearchParams(texts);
}
