// Tells the visitor how a page's events fare: which widget is busy, and what went wrong.

import { invoke } from "../dom.js";
import { clearMessages, hasMessage, showMessage } from "../messages.js";

/** @import { Request } from "./queue.js" */

export class Feedback {
  #page;
  /** @type {{ request: Request, text: string } | null} The error since the last action began. */
  #error = null;
  #isRetrying = false;
  /** @type {Element | null} */
  #busy = null;
  /** How many of the visitor's actions have failed. */
  failures = 0;

  /** @param {Element} page */
  constructor(page) {
    this.#page = page;
  }

  /** @param {Request} request */
  started({ widget }) {
    this.#markBusy(widget ?? null);
  }

  /**
   * @param {Request} request
   * @param {string} error
   */
  retrying({ widget, source }, error) {
    this.#isRetrying = true;
    const note = showMessage(this.#page, widget, `${error} Trying again…`);
    // Screen readers announce nothing from inside a busy element.
    if (note) this.#markBusy(source && !invoke(source, "contains", note) ? source : null);
  }

  stopped() {
    this.#markBusy(null);
    if (!this.#isRetrying) return;
    this.#isRetrying = false;
    this.#showLastError();
  }

  /**
   * A background event's error never takes the place of another message.
   * @param {Request} request
   * @param {string} text
   */
  showError(request, text) {
    if (request.background && hasMessage(this.#page)) return;
    if (!request.background) this.failures += 1;
    this.#error = { request, text };
    this.#showLastError();
  }

  /** @param {Request} [request] If given, only an error about this request is cleared. */
  clearError(request) {
    if (request && request !== this.#error?.request) return;
    this.#error = null;
    this.#showLastError();
  }

  #showLastError() {
    if (this.#isRetrying) return;
    if (this.#error) showMessage(this.#page, this.#error.request.widget, this.#error.text);
    else clearMessages(this.#page);
  }

  /** @param {Element | null} element */
  #markBusy(element) {
    this.#busy?.removeAttribute("aria-busy");
    this.#busy = element;
    element?.setAttribute("aria-busy", "true");
  }
}
