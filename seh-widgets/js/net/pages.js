// Joins each page to its queue: takes requests in, and turns replies and failures into what the
// visitor sees.

import { ATTRIBUTE, PAGE, UPDATED, WIDGET } from "../constants.js";
import { endpoint, invoke } from "../dom.js";
import { callHooks, watchingHooks } from "../hooks.js";
import { forgetDraftsOf, rescuingDrafts, showDrafts } from "../inputs/drafts.js";
import { editCount } from "../inputs/edits.js";
import { guardingUnsent, releaseSentForms } from "../inputs/guarding.js";
import { notePicksAccepted } from "../inputs/picks.js";
import { forgetDismissedMessages, keepMessagesInView } from "../messages.js";
import { applyUpdates, isKnownUpdate } from "../morph/updates.js";
import { Feedback } from "./feedback.js";
import { fileBytes } from "./fields.js";
import { leave, leaveUnasked, noteRedirect, traversalCount } from "./leaving.js";
import { Queue } from "./queue.js";
import { post } from "./transport.js";

/** @import { Reason } from "./leaving.js" */
/** @import { Request } from "./queue.js" */
/** @import { Failure, Reply } from "./transport.js" */

/** @type {WeakMap<Element, Connection>} */
const connections = new WeakMap();

/** @param {Element} page */
export function connectionOf(page) {
  const connection = connections.get(page) ?? new Connection(page);
  connections.set(page, connection);
  return connection;
}

export function allConnections() {
  return [...document.querySelectorAll(PAGE)].map(connectionOf);
}

/** The actions of the whole document that have not ended. */
export function pendingActions() {
  return allConnections().flatMap(({ queue }) => queue.actions);
}

addEventListener("online", () => allConnections().forEach(({ queue }) => queue.endPause()));

class Connection {
  #page;

  /** @param {Element} page */
  constructor(page) {
    this.#page = page;
    const feedback = (this.feedback = new Feedback(page));
    this.queue = new Queue(endpoint(page), {
      post,
      started: (request) => feedback.started(request),
      retrying: (request, error) => feedback.retrying(request, error),
      stopped: () => feedback.stopped(),
      apply: (request, reply) => this.#apply(request, reply),
      answered: (request, reply, isRepeat) => this.#answered(request, reply, isRepeat),
      failed: (request, failure, dropped) => this.failed(request, failure, dropped),
    });
  }

  /**
   * Completes a request with what is true now, and queues it.
   * @param {Request} request
   */
  add(request) {
    const { source, background, body } = request;
    request.widget = source ? invoke(source, "closest", WIDGET) : null;
    request.sent = { asOf: editCount(), traversals: traversalCount(), background, ...request.sent };
    // Not when its turn comes: the visitor must get to see the error of the event before it.
    if (source && !background) this.feedback.clearError();
    if (fileBytes(body) > Number(this.#page.getAttribute(ATTRIBUTE.uploadBytes))) {
      this.feedback.showError(request, this.#page.getAttribute(ATTRIBUTE.uploadRefusal) ?? "");
      request.onEnd?.("refused");
    } else {
      this.queue.add(request);
    }
  }

  /**
   * @param {Request} request
   * @param {Reply} reply
   */
  #apply({ sent = {} }, { ending, updates }) {
    const page = this.#page;
    forgetDismissedMessages();
    if (ending !== "accepted") sent = { ...sent, submitted: undefined };
    else notePicksAccepted(sent);
    if (ending === "refused") sent = { ...sent, form: undefined };
    const apply = () => guardingUnsent(sent, (guarded) => applyUpdates(page, updates, guarded));
    watchingHooks(() => (sent.background ? rescuingDrafts(page, apply) : apply()));
  }

  /**
   * @param {Request} request
   * @param {Reply} reply
   * @param {boolean} isRepeat
   */
  #answered(request, { ending, updates, redirect: url, error, stale }, isRepeat) {
    // If it had been given up, the visitor need not try it again after all.
    this.feedback.clearError(request);
    const isHarmless = stale && (isRepeat || request.background);
    if (error && !isHarmless) this.feedback.showError(request, error);
    if (ending === "accepted" && request.sent?.form) forgetDraftsOf(request.sent.form);
    releaseSentForms();
    showDrafts(this.#page);
    callHooks();
    keepMessagesInView();
    this.#page.dispatchEvent(new CustomEvent(UPDATED, { bubbles: true }));

    if (url === undefined) {
      if (!updates.every(isKnownUpdate)) this.#leave(request, { type: "outdated" });
    } else if (ending !== "accepted") {
      this.#leave(request, { type: "denied", url });
    } else {
      void this.#sendOn(request, url);
    }
  }

  /**
   * Follows a handler's redirect, after the actions that were waiting behind its event.
   * @param {Request} request
   * @param {string} url
   */
  async #sendOn(request, url) {
    if (!request.background) noteRedirect();
    await this.queue.whenIdle();
    // If Back has been pressed since the event was made, Back wins.
    if (request.sent?.traversals !== traversalCount()) return;
    this.#leave(request, { type: "sent on", url });
  }

  /**
   * @param {Request} request
   * @param {Failure} failure
   * @param {number} dropped How many requests failed with it.
   */
  failed(request, failure, dropped = 0) {
    if (!("error" in failure)) return this.#leave(request, failure);
    if (failure.type !== "lost") return this.feedback.showError(request, failure.error);
    if (request.background) return;
    // An error about several requests stays even if the first turns out to have run.
    const about = dropped ? { ...request } : request;
    this.feedback.showError(about, `${failure.error} Please try again.`);
  }

  /**
   * @param {Request} request
   * @param {Reason} reason
   */
  #leave(request, reason) {
    if (!request.background && reason.type !== "sent on") this.feedback.failures += 1;
    const excuse = request.background
      ? leaveUnasked(this.#page, reason, pendingActions().length > 0)
      : leave(this.#page, reason);
    if (excuse) this.feedback.showError(request, excuse);
  }
}
