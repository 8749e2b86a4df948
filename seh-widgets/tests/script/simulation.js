// A clock that jumps from timer to timer, and a server that keeps receipts.

/** @import { Outcome, Reply } from "../../js/net/transport.js" */
/** @import { TestContext } from "node:test" */

export class Clock {
  now = 0;
  /** @type {{ at: number, run: () => void }[]} */
  #timers = [];

  /** @param {TestContext} test Its timers and `performance.now` follow this clock. */
  constructor(test) {
    test.mock.method(performance, "now", () => this.now);
    test.mock.method(globalThis, "setTimeout", (/** @type {() => void} */ run, wait = 0) => {
      const timer = { at: this.now + wait, run };
      this.#timers.push(timer);
      return timer;
    });
    test.mock.method(globalThis, "clearTimeout", (/** @type {unknown} */ timer) => {
      this.#timers = this.#timers.filter((other) => other !== timer);
    });
  }

  /** Runs the timers that are due within `ms`, or until none is left. */
  async advance(ms = Infinity) {
    const end = this.now + ms;
    for (;;) {
      await new Promise(setImmediate);
      const [next] = this.#timers.sort((a, b) => a.at - b.at);
      if (!next || next.at > end) break;
      this.now = next.at;
      this.#timers.shift()?.run();
    }
    if (Number.isFinite(end)) this.now = end;
  }
}

/** @param {number} ms */
export function sleep(ms) {
  return new Promise((resolve) => setTimeout(resolve, ms));
}

/** Runs each numbered event once, and keeps only the last reply, as the real server does. */
export class Server {
  /** @type {string[]} The URL of each event that ran. */
  log = [];
  /** @type {{ number: number, reply: Reply } | null} */
  #receipt = null;

  /**
   * A reply's one update carries the log.
   * @param {string} url
   * @param {string} name
   * @returns {Outcome}
   */
  answer(url, name) {
    const number = Number(name.split(".")[1]);
    if (this.#receipt?.number === number) return this.#receipt.reply;
    if (this.#receipt && number < this.#receipt.number) {
      return { type: "reply", ending: "refused", updates: [], error: "Overtaken." };
    }
    const skipped = url.endsWith("/skip");
    if (!skipped) this.log.push(url);
    const change = { op: "text", value: /** @type {never} */ (this.log.join()) };
    const updates = skipped ? [] : [{ widget: "", change }];
    this.#receipt = { number, reply: { type: "reply", ending: "accepted", updates, skipped } };
    return this.#receipt.reply;
  }
}
