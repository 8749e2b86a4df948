// Sends each page's events one at a time, in order, and each exactly once.

import { ATTRIBUTE, UPDATED, WIDGET } from "../constants.js";
import { endpoint, invoke } from "../dom.js";
import { editCount } from "../inputs/edits.js";
import { clearMessages, hasMessage, showMessage } from "../messages.js";
import { applyUpdates } from "../morph/updates.js";
import { followRedirect } from "./redirects.js";
import { fileBytes, post } from "./transport.js";

/** @import { SentValues } from "../inputs/edits.js" */
/** @import { Body, Outcome, Reply } from "./transport.js" */

/**
 * @typedef {object} Request
 * @property {string} url
 * @property {Body} [body]
 * @property {Element} [source] The element that sends it.
 * @property {SentValues} [sent]
 * @property {boolean} [replaceable] A later request from its source to its URL makes it needless.
 * @property {boolean} [background] The visitor did not ask for it, so it is tried only once, marks
 *   nothing busy and clears no message.
 * @property {() => boolean} [isNeeded] Asked when its turn comes.
 * @property {(accepted: boolean) => void} [onEnd] Called when it is answered or given up. An answer
 *   that comes to light after that calls it again.
 */

/**
 * A request, with its widget and the event that was unanswered when it was made.
 * @typedef {Request & { widget: Element | null, after: Posted | null }} Queued
 */

/** @typedef {{ request: Queued, name: string }} Posted */

/** The pauses between attempts. After the last, the visitor is asked to try again. */
const RETRY_PAUSES_MS = [250, 1000, 2000, 4000, 8000, 15_000];
/** Trouble that ends sooner than this is not worth a message. */
const QUIET_MS = 1000;

/** @type {WeakMap<Element, Queue>} */
const queues = new WeakMap();

/** @param {Element} page */
export function queueOf(page) {
  const queue = queues.get(page) ?? new Queue(page);
  queues.set(page, queue);
  return queue;
}

class Queue {
  #page;
  #sender = crypto.getRandomValues(new Uint32Array(3)).join("");
  #count = 0;
  /** @type {Queued[]} */
  #waiting = [];
  #busy = false;
  /** @type {Posted | null} The event that was given up, while it is unknown whether it ran. */
  #unanswered = null;
  /** @type {Request | null} The request that the visitor has been told is being tried again. */
  #retrying = null;
  #endPause = () => {};

  /** @param {Element} page */
  constructor(page) {
    this.#page = page;
    addEventListener("online", () => this.#endPause());
  }

  get isBusy() {
    return this.#busy;
  }

  /**
   * Whether `request` would only be the visitor's own retry of one that is being tried again.
   * If so, the next attempt is made at once.
   * @param {Request} request
   */
  retryNow(request) {
    const isRetry = this.#retrying !== null && isSameRequest(this.#retrying, request);
    if (isRetry) this.#endPause();
    return isRetry;
  }

  /** @param {Request} request */
  add(request) {
    if (request.replaceable) this.#dropReplacedBy(request);
    const widget = request.source ? invoke(request.source, "closest", WIDGET) : null;
    const sent = { asOf: editCount(), ...request.sent };
    this.#waiting.push({ ...request, sent, widget, after: this.#unanswered });
    // Not when its turn comes: the visitor must get to see the error of the event before it.
    if (request.source && !request.background && !this.#retrying) clearMessages(this.#page);
    if (!this.#busy) void this.#sendAll();
  }

  /**
   * Forgets the replaceable requests of `source` that have not left yet.
   * @param {Element} source
   */
  withdraw(source) {
    this.#waiting = this.#waiting.filter((it) => !(it.replaceable && it.source === source));
  }

  /**
   * One that another event waits behind stays, since that event may rely on it.
   * @param {Request} request
   */
  #dropReplacedBy({ source, url }) {
    const last = this.#waiting.map((it) => !it.replaceable).lastIndexOf(true);
    this.#waiting = this.#waiting.filter(
      (it, index) => index <= last || it.source !== source || it.url !== url,
    );
  }

  async #sendAll() {
    this.#busy = true;
    for (let request; (request = this.#waiting.shift());) {
      if (request.isNeeded?.() ?? true) await this.#send(request).catch(reportError);
    }
    this.#busy = false;
  }

  /** @param {Queued} request */
  async #send(request) {
    const page = this.#page;
    if (fileBytes(request.body ?? null) > Number(page.getAttribute(ATTRIBUTE.uploadBytes))) {
      this.#showError(request, page.getAttribute(ATTRIBUTE.uploadRefusal) ?? "");
      return request.onEnd?.(false);
    }

    const earlier = this.#unanswered;
    const isRetry = earlier && earlier === request.after && isSameRequest(earlier.request, request);
    if (earlier && !isRetry) {
      // The visitor has moved on. The earlier event must not run now, but if it ran already, its
      // result belongs on the page.
      const outcome = await this.#deliver(request, this.#skipUrl, null, earlier.name);
      if (outcome.type !== "reply") return this.#fail(request, outcome);
      this.#unanswered = null;
      if (!outcome.skipped) {
        if (!earlier.request.background) clearMessages(page);
        this.#show(earlier.request, outcome);
      }
    }

    await this.#run(request, isRetry ? earlier.name : undefined);
  }

  /**
   * @param {Queued} request
   * @param {string} name
   * @returns {Promise<void>}
   */
  async #run(request, name = `${this.#sender}.${++this.#count}`) {
    let outcome = await this.#deliver(request, request.url, request.body ?? null, name);
    // The server has agreed never to run an event of that name.
    if (outcome.type === "reply" && outcome.skipped) return this.#run(request);
    if (outcome.type === "unsaved") {
      // The save may have worked after all. Only the visitor may have the handlers run again.
      const recalled = await post(this.#skipUrl, null, name, 1);
      if (recalled.type === "reply" && !recalled.skipped) outcome = recalled;
    }
    this.#unanswered = outcome.type === "reply" ? null : { request, name };
    if (outcome.type === "reply") this.#show(request, outcome);
    else await this.#fail(request, outcome);
  }

  /** Posting an event's name here gives its reply if it ran, and otherwise keeps it from running. */
  get #skipUrl() {
    return `${endpoint(this.#page)}/skip`;
  }

  /**
   * Posts on behalf of `request` until there is an answer, or the attempts are used up.
   * @param {Queued} request
   * @param {string} url
   * @param {Body} body
   * @param {string} name
   */
  async #deliver(request, url, body, name) {
    if (request.background) return post(url, body, name, 1);
    const started = performance.now();
    request.widget?.setAttribute("aria-busy", "true");
    let outcome = await post(url, body, name, 1);
    for (const [index, pause] of RETRY_PAUSES_MS.entries()) {
      // A store that is unavailable after a lost reply may only be busy with the first attempt.
      if (!(outcome.type === "lost" || (outcome.type === "unavailable" && index > 0))) break;
      if (!this.#retrying && performance.now() - started >= QUIET_MS) {
        this.#retrying = request;
        this.#showError(request, `${outcome.error} Trying again…`);
      }
      await new Promise((resolve) => setTimeout((this.#endPause = () => resolve(null)), pause));
      outcome = await post(url, body, name, index + 2);
    }
    if (this.#retrying) clearMessages(this.#page);
    this.#retrying = null;
    request.widget?.removeAttribute("aria-busy");
    return outcome;
  }

  /**
   * @param {Queued} request
   * @param {Reply} reply
   */
  #show(request, { accepted, updates, error }) {
    const { sent = {} } = request;
    applyUpdates(this.#page, updates, accepted ? sent : { ...sent, submitted: undefined });
    if (error) this.#showError(request, error);
    request.onEnd?.(accepted);
    this.#page.dispatchEvent(new CustomEvent(UPDATED, { bubbles: true }));
  }

  /**
   * @param {Queued} request
   * @param {Exclude<Outcome, Reply>} outcome
   */
  async #fail(request, outcome) {
    const isLeaving = !("error" in outcome);
    // What waits behind an event may rely on it, and must not run long after it was asked for.
    const dropsWaiting = isLeaving || (outcome.type === "lost" && !request.background);
    for (const failed of [request, ...(dropsWaiting ? this.#waiting.splice(0) : [])]) {
      failed.onEnd?.(false);
    }
    if (outcome.type === "expired") location.reload();
    else if (isLeaving) await followRedirect(endpoint(this.#page) + location.search);
    else if (outcome.type !== "lost") this.#showError(request, outcome.error);
    else if (!request.background) this.#showError(request, `${outcome.error} Please try again.`);
  }

  /**
   * @param {Queued} request
   * @param {string} message
   */
  #showError({ background, widget }, message) {
    if (background && hasMessage(this.#page)) return;
    clearMessages(this.#page);
    showMessage(this.#page, widget, message);
  }
}

/**
 * @param {Request} a
 * @param {Request} b
 */
function isSameRequest(a, b) {
  return a.url === b.url && fingerprint(a.body) === fingerprint(b.body);
}

/**
 * Equal for bodies that have the same fields and files.
 * @param {Body | undefined} body
 */
export function fingerprint(body) {
  const describe = (/** @type {FormDataEntryValue} */ value) =>
    // An input without a file gives a new, nameless one each time.
    value instanceof File ? value.name && [value.name, value.size, value.lastModified] : value;
  return JSON.stringify([...(body ?? [])].map(([name, value]) => [name, describe(value)]));
}
