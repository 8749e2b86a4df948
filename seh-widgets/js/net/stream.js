// One stream of news from the server, for any number of pages. It knows no DOM, so that a worker
// can hold it for all of a browser's tabs.

import { outcomeOf } from "./transport.js";

/** @import { Failure } from "./transport.js" */

/**
 * @typedef {{ type: "topic", topic: string } | { type: "task", task: string, widget: string } | { type: "failure", failure: Failure }} News
 */

/** The server's limit for one stream. */
const MAX_PAGES = 64;
/** The server ends each stream sooner, so one that lasts this long is dead. */
const STREAM_LIMIT_MS = 35_000;
/** A server that ends each stream at once is not asked more often than this. */
const SHORTEST_STREAM_MS = 1000;
/** Where connections are scarce, a stream is open for about this long, and then closed as long. */
const STREAM_TURN_MS = 3000;
/** Half of the connections that a browser makes to one server over HTTP/1.1. */
const MAX_LASTING_STREAMS = 3;
/** Pages that join within this time share one reopening. */
const JOINING_MS = 20;

/**
 * The pause after failures in a row. Chance spreads the browsers out after a restart.
 * @param {number} failures
 */
export function backoff(failures) {
  return Math.min(250 * 2 ** failures, 8000) * (0.5 + Math.random() / 2);
}

/**
 * Splits server-sent events from the start of `text`.
 * @param {string} text
 * @returns {[data: string[], rest: string]}
 */
export function splitEvents(text) {
  const lines = text.split("\n");
  const rest = lines.pop() ?? "";
  // Each of the server's events is one line of JSON.
  return [lines.filter((line) => line.startsWith("data:")).map((line) => line.slice(5)), rest];
}

export class Stream {
  #routes;
  #takesTurns;
  /** @type {Map<string, (news: News) => void>} By the page's id. */
  #listeners = new Map();
  #connection = new AbortController();
  /** @type {ReturnType<typeof setTimeout> | undefined} */
  #timer;
  #failures = 0;

  /**
   * @param {string} routes The URL under which the crate's routes are.
   * @param {() => boolean} takesTurns Whether it must leave its connection to others at times.
   */
  constructor(routes, takesTurns) {
    this.#routes = routes;
    this.#takesTurns = takesTurns;
  }

  get isInUse() {
    return this.#listeners.size > 0;
  }

  /**
   * The server begins each stream with what is still due, so a page misses nothing while it is away.
   * @param {string} page
   * @param {(news: News) => void} listener
   */
  join(page, listener) {
    this.#listeners.delete(page);
    this.#listeners.set(page, listener);
    this.#reopenIn(JOINING_MS);
  }

  /** @param {string} page */
  leave(page) {
    this.#listeners.delete(page);
    if (!this.#listeners.size) this.#reopenIn(0);
  }

  /** @param {number} pause */
  #reopenIn(pause) {
    this.#connection.abort();
    clearTimeout(this.#timer);
    if (this.#listeners.size) this.#timer = setTimeout(() => this.#open(), pause);
  }

  async #open() {
    const connection = (this.#connection = new AbortController());
    const openedAt = performance.now();
    this.#watch(openedAt);
    const hasEnded = await this.#read(connection.signal).catch(() => false);
    if (connection.signal.aborted) return;
    const rest = Math.max(0, openedAt + SHORTEST_STREAM_MS - performance.now());
    this.#reopenIn(hasEnded ? rest : backoff(++this.#failures));
  }

  /**
   * Closes the open stream when it is dead, or when its turn is over.
   * @param {number} openedAt
   */
  #watch(openedAt) {
    const turn = STREAM_TURN_MS * (0.5 + Math.random());
    this.#timer = setTimeout(() => {
      if (performance.now() - openedAt > STREAM_LIMIT_MS) this.#reopenIn(0);
      else if (this.#takesTurns()) this.#reopenIn(turn);
      else this.#watch(openedAt);
    }, turn);
  }

  /**
   * Says whether the stream came to its normal end.
   * @param {AbortSignal} signal
   */
  async #read(signal) {
    const pages = [...this.#listeners.keys()].slice(-MAX_PAGES);
    const response = await fetch(`${this.#routes}/stream?pages=${pages}`, {
      headers: { accept: "text/event-stream" },
      cache: "no-store",
      redirect: "manual",
      signal,
    });
    if (!response.body || !response.headers.get("content-type")?.startsWith("text/event-stream")) {
      this.#refused(response, await response.text());
      return false;
    }
    this.#failures = 0;
    const reader = response.body.pipeThrough(new TextDecoderStream()).getReader();
    for (let text = ""; ;) {
      const { done, value } = await reader.read();
      if (done) return false;
      const [events, rest] = splitEvents(text + value);
      text = rest;
      for (const { type, page, ...details } of events.map((event) => JSON.parse(event))) {
        if (type === "end") return true;
        if (type === "gone") this.#drop(page, { type: "expired" });
        else this.#listeners.get(page)?.({ type, ...details });
      }
    }
  }

  /**
   * Trouble that may pass is not worth a word, but a login that has ended is.
   * @param {Response} response
   * @param {string} text
   */
  #refused(response, text) {
    const outcome = outcomeOf(response, text);
    if (outcome.type !== "redirected" && ![401, 403, 410].includes(response.status)) return;
    /** @type {Failure} */
    const failure =
      outcome.type === "reply" ? { type: "blocked", error: outcome.error ?? "" } : outcome;
    for (const page of [...this.#listeners.keys()]) this.#drop(page, failure);
  }

  /**
   * @param {string} page
   * @param {Failure} failure
   */
  #drop(page, failure) {
    const listener = this.#listeners.get(page);
    this.leave(page);
    listener?.({ type: "failure", failure });
  }
}

/** @type {Map<string, Stream>} */
const streams = new Map();

/** The worker can count the browser's streams. A tab without a worker must assume many others. */
function areConnectionsScarce() {
  if (globalThis.document) return !document.hasFocus();
  return [...streams.values()].filter((stream) => stream.isInUse).length > MAX_LASTING_STREAMS;
}

/**
 * Starts to pass a page's news to `listener`, or stops if there is none.
 * @param {string} url The page's endpoint.
 * @param {((news: News) => void) | null} listener
 */
export function setListener(url, listener) {
  const slash = url.lastIndexOf("/");
  const [routes, page] = [url.slice(0, slash), url.slice(slash + 1)];
  const stream = streams.get(routes) ?? new Stream(routes, areConnectionsScarce);
  streams.set(routes, stream);
  if (listener) stream.join(page, listener);
  else stream.leave(page);
}
