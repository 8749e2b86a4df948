// Sends a page's events one at a time, in order, and each at most once. It knows no DOM.

import { fingerprint } from "./fields.js";

/** @import { Sent } from "../inputs/edits.js" */
/** @import { Body } from "./fields.js" */
/** @import { Failure, Outcome, Reply } from "./transport.js" */

/**
 * How a request ended.
 * - `rejected`: its fields have errors.
 * - `refused`: the server gave any other final answer.
 * - `unanswered`: it was given up. It may have run.
 * - `dropped`: it was never sent, since an earlier click removed its control.
 * @typedef {"accepted" | "rejected" | "refused" | "unanswered" | "dropped"} Ending
 */

/**
 * One that the visitor asked for is an *action*. Any other is a background event.
 * @typedef {object} Request
 * @property {string} url
 * @property {Body} [body]
 * @property {Element} [source] The element that sends it.
 * @property {Element | null} [widget] The widget that held the source when the request was made.
 * @property {Sent} [sent]
 * @property {boolean} [background] It is tried only once.
 * @property {boolean} [replaceable] A later request from its source to its URL makes it needless.
 * @property {boolean} [isClick] A click or a submit.
 * @property {(isRepeat: boolean) => boolean} [isOffered] Whether its control is on the page.
 * @property {() => boolean} [isNeeded] Asked when its turn comes.
 * @property {(ending: Ending) => void} [onEnd] After `unanswered`, it is called again if the
 *   answer comes to light.
 */

/**
 * What a queue needs of its page.
 * @typedef {object} Host
 * @property {(url: string, body: Body, name: string, attempt: number) => Promise<Outcome>} post
 * @property {(request: Request) => void} started The attempts for an action begin.
 * @property {(request: Request, error: string) => void} retrying They have failed for a while.
 * @property {(request: Request) => void} stopped They are over.
 * @property {(request: Request, reply: Reply) => void} apply Comes before the request's `onEnd`.
 * @property {(request: Request, reply: Reply, isRepeat: boolean) => void} answered Comes after it.
 * @property {(request: Request, failure: Failure, dropped: number) => void} failed
 */

/**
 * A request in the queue.
 * @typedef {object} Entry
 * @property {Request} request
 * @property {boolean} isRepeat It equals the action before it, which was still under way.
 * @property {Posted | null} retries The action that was given up, if this one equals it.
 */

/**
 * An event that has left under a name.
 * @typedef {object} Posted
 * @property {string} name
 * @property {Entry[]} entries The first, and then the visitor's retries of it.
 * @property {Ending} [ending] Unset until the first attempts are over.
 */

/** The pauses between attempts. After the last, the visitor is asked to try again. */
const RETRY_PAUSES_MS = [250, 1000, 2000, 4000, 8000, 15_000];
/** Trouble that ends sooner than this is not worth a message. */
const QUIET_MS = 1000;

export class Queue {
  #host;
  /** Posting an event's name here gives its reply if it ran, and otherwise keeps it from running. */
  #skipUrl;
  #sender = Array.from({ length: 3 }, () => Math.floor(Math.random() * 2 ** 32)).join("");
  #count = 0;
  /** @type {Entry[]} */
  #waiting = [];
  /** @type {Entry | null} */
  #current = null;
  #idle = Promise.resolve();
  /** @type {Posted | null} The event that was given up, while it is unknown whether it ran. */
  #unanswered = null;
  /** @type {Posted | null} The last action that left. */
  #lastAction = null;
  /** Whether the visitor has been told that the current action is being tried again. */
  #retrying = false;
  #endPause = () => {};

  /**
   * @param {string} url The page's endpoint.
   * @param {Host} host
   */
  constructor(url, host) {
    this.#skipUrl = `${url}/skip`;
    this.#host = host;
  }

  get isBusy() {
    return this.#current !== null;
  }

  get isRetrying() {
    return this.#retrying;
  }

  /** The actions that have not ended, oldest first. */
  get actions() {
    const entries = this.#current ? [this.#current, ...this.#waiting] : this.#waiting;
    return entries.map(({ request }) => request).filter((request) => !request.background);
  }

  /** Resolves when nothing is left to send. */
  whenIdle() {
    return this.#idle;
  }

  /** Makes the next attempt at once, if one is waiting for its time. */
  endPause() {
    this.#endPause();
  }

  /**
   * Whether `request` is only the visitor's own retry of the action that is being tried again,
   * with no other action between them. If so, the next attempt is made at once.
   * @param {Request} request
   */
  retryNow(request) {
    const [first, ...later] = this.actions;
    const isRetry = this.#retrying && !later.length && isSameRequest(first, request);
    if (isRetry) this.#endPause();
    return isRetry;
  }

  /** @param {Request} request */
  add(request) {
    if (request.replaceable) this.#dropReplacedBy(request);
    const [previous, last] = [this.actions.at(-1), this.#lastAction];
    const isRetry =
      last?.ending === "unanswered" && isSameRequest(last.entries[0].request, request);
    const isRepeat = previous !== undefined && isSameRequest(previous, request);
    this.#waiting.push({ request, isRepeat, retries: isRetry ? last : null });
    if (!this.#current) this.#idle = this.#sendAll();
  }

  /**
   * Forgets the replaceable requests of `source` that have not left yet.
   * @param {Element} source
   */
  withdraw(source) {
    this.#waiting = this.#waiting.filter(
      ({ request }) => !(request.replaceable && request.source === source),
    );
  }

  /**
   * One that another event waits behind stays, since that event may rely on it.
   * @param {Request} request
   */
  #dropReplacedBy({ source, url }) {
    const last = this.#waiting.map(({ request }) => !request.replaceable).lastIndexOf(true);
    this.#waiting = this.#waiting.filter(
      ({ request }, index) => index <= last || request.source !== source || request.url !== url,
    );
  }

  async #sendAll() {
    while ((this.#current = this.#waiting.shift() ?? null)) {
      if (this.#current.request.isNeeded?.() ?? true) {
        await this.#send(this.#current).catch(reportError);
      }
    }
  }

  /** @param {Entry} entry */
  async #send(entry) {
    // If another action has left since, this one is new, however like the earlier one it is.
    const retried = entry.retries === this.#lastAction ? entry.retries : null;
    if (retried?.ending && retried.ending !== "unanswered") {
      // A background event has fetched its answer meanwhile.
      this.#lastAction = null;
      return entry.request.onEnd?.(retried.ending);
    }

    const earlier = this.#unanswered;
    if (earlier && earlier !== retried) {
      // The visitor has moved on. The earlier event must not run now, but if it ran already, its
      // result belongs on the page.
      const outcome = await this.#deliver(entry.request, this.#skipUrl, null, earlier.name);
      if (outcome.type !== "reply") return this.#fail(entry.request, outcome);
      this.#unanswered = null;
      if (!outcome.skipped) this.#finish(earlier, outcome);
    }
    await this.#run([...(retried?.entries ?? []), entry], this.#unanswered?.name);
  }

  /**
   * @param {Entry[]} entries
   * @param {string} name
   * @returns {Promise<void>}
   */
  async #run(entries, name = `${this.#sender}.${++this.#count}`) {
    const { request } = entries[entries.length - 1];
    /** @type {Posted} */
    const posted = { name, entries };
    if (!request.background) this.#lastAction = posted;
    let outcome = await this.#deliver(request, request.url, request.body ?? null, name);
    // The server has agreed never to run an event of that name.
    if (outcome.type === "reply" && outcome.skipped) return this.#run(entries);
    if (outcome.type === "unsaved") {
      // The save may have worked after all. Only the visitor may have the handlers run again.
      const recalled = await this.#host.post(this.#skipUrl, null, name, 1);
      if (recalled.type === "reply" && !recalled.skipped) outcome = recalled;
    }
    this.#unanswered = outcome.type === "reply" ? null : posted;
    if (outcome.type === "reply") return this.#finish(posted, outcome);
    posted.ending = "unanswered";
    this.#fail(request, outcome);
  }

  /**
   * Posts on behalf of `request` until there is an answer, or the attempts are used up.
   * @param {Request} request
   * @param {string} url
   * @param {Body} body
   * @param {string} name
   */
  async #deliver(request, url, body, name) {
    const host = this.#host;
    if (request.background) return host.post(url, body, name, 1);
    const started = performance.now();
    host.started(request);
    let outcome = await host.post(url, body, name, 1);
    for (const [index, pause] of RETRY_PAUSES_MS.entries()) {
      // A store that is unavailable after a lost reply may only be busy with the first attempt.
      if (!(outcome.type === "lost" || (outcome.type === "unavailable" && index > 0))) break;
      if (!this.#retrying && performance.now() - started >= QUIET_MS) {
        this.#retrying = true;
        host.retrying(request, outcome.error);
      }
      await new Promise((resolve) => setTimeout((this.#endPause = () => resolve(null)), pause));
      outcome = await host.post(url, body, name, index + 2);
      if (outcome.type === "expired") outcome = { ...outcome, mayHaveRun: true };
    }
    this.#retrying = false;
    host.stopped(request);
    return outcome;
  }

  /**
   * @param {Posted} posted
   * @param {Reply} reply
   */
  #finish(posted, reply) {
    const { request, isRepeat } = posted.entries[posted.entries.length - 1];
    const isOffered = (/** @type {Entry} */ entry) => entry.request.isOffered?.(entry.isRepeat);
    const offered = request.isClick ? this.#waiting.filter(isOffered) : [];
    this.#host.apply(request, reply);
    // The visitor would not have made these clicks if the reply to the first had come at once.
    const gone = offered.filter(
      (entry) => !isOffered(entry) || (entry.isRepeat && reply.redirect !== undefined),
    );
    this.#waiting = this.#waiting.filter((entry) => !gone.includes(entry));

    posted.ending = reply.ending;
    for (const entry of posted.entries) entry.request.onEnd?.(reply.ending);
    for (const entry of gone) entry.request.onEnd?.("dropped");
    this.#host.answered(request, reply, isRepeat);
  }

  /**
   * @param {Request} request
   * @param {Failure} failure
   */
  #fail(request, failure) {
    // What waits behind an action may rely on it, and must not run long after it was asked for.
    const isFinal = ["lost", "expired", "redirected"].includes(failure.type);
    const dropped = isFinal && !request.background ? this.#waiting.splice(0) : [];
    for (const failed of [request, ...dropped.map((entry) => entry.request)]) {
      failed.onEnd?.("unanswered");
    }
    this.#host.failed(request, failure, dropped.length);
  }
}

/**
 * @param {Request} a
 * @param {Request} b
 */
function isSameRequest(a, b) {
  const isSameKind = a.url === b.url && !a.background === !b.background;
  return isSameKind && fingerprint(a.body) === fingerprint(b.body);
}
