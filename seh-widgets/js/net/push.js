// Turns news from the server into background events: of topics, and of the results of tasks.

import { ATTRIBUTE, having, PAGE, UPDATED } from "../constants.js";
import { endpoint, pageFor, widgetIn } from "../dom.js";
import { sendInBackground } from "../inputs/live.js";
import { commands } from "../morph/updates.js";
import { connectionOf } from "./pages.js";
import { subscribe } from "./sharing.js";
import { backoff } from "./stream.js";

/** @import { Ending } from "./queue.js" */
/** @import { News } from "./stream.js" */

/** The rest after a round of events, in which a burst of news gathers into one more. */
const REST_MS = 200;

/** @type {WeakMap<Element, Listener>} */
const listeners = new WeakMap();
let isPageShown = true;

/** @param {Element} page */
function listenerOf(page) {
  const listener = listeners.get(page) ?? new Listener(page);
  listeners.set(page, listener);
  return listener;
}

class Listener {
  #page;
  #isWanted;
  #isJoined = false;
  /** @type {Map<string, News>} News whose events have not left. */
  #due = new Map();
  #isDelivering = false;
  /** How often the stream has dropped this page since it last had news. */
  #drops = 0;

  /** @param {Element} page */
  constructor(page) {
    this.#page = page;
    this.#isWanted = page.hasAttribute(ATTRIBUTE.listen);
  }

  /** @param {boolean} isWanted Whether the page has a topic or a task. */
  want(isWanted) {
    this.#isWanted = isWanted;
    this.sync();
  }

  /**
   * A hidden tab leaves the stream, and catches up when it is shown.
   * @param {boolean} rejoin Opens the stream again without waiting for a pause to end.
   */
  sync(rejoin = false) {
    const joins = this.#isWanted && isPageShown && !document.hidden && this.#page.isConnected;
    if (joins === this.#isJoined && !rejoin) return;
    this.#isJoined = joins;
    subscribe(endpoint(this.#page), joins ? (news) => this.#hear(news) : null);
  }

  /** @param {News} news */
  #hear(news) {
    if (news.type === "failure") {
      connectionOf(this.#page).failed({ url: "", background: true }, news.failure);
      // If the page stays, its owner may sign in again, or its edits may be undone.
      setTimeout(() => this.sync(true), backoff(++this.#drops + 2));
    } else {
      this.#drops = 0;
      this.#due.set(JSON.stringify(news), news);
      if (!this.#isDelivering) void this.#deliverAll();
    }
  }

  async #deliverAll() {
    this.#isDelivering = true;
    for (let failures = 0; this.#due.size;) {
      let isAnswered = true;
      for (const [key, news] of [...this.#due]) {
        // News can overtake the reply that renders its element.
        await connectionOf(this.#page).queue.whenIdle();
        this.#due.delete(key);
        const endings = await Promise.all(this.#eventsOf(news).map((event) => this.#send(event)));
        if (!endings.includes("unanswered")) continue;
        this.#due.set(key, news);
        isAnswered = false;
        break;
      }
      failures = isAnswered ? 0 : failures + 1;
      await new Promise((resolve) => setTimeout(resolve, failures ? backoff(failures) : REST_MS));
    }
    this.#isDelivering = false;
  }

  /**
   * @param {News} news
   * @returns {{ url: string, source?: Element }[]}
   */
  #eventsOf(news) {
    const page = this.#page;
    if (news.type === "task") {
      const source = widgetIn(page, news.widget) ?? undefined;
      return [{ url: `${endpoint(page)}/task?${news.task}`, source }];
    }
    /** @type {Map<string, Element>} */
    const sources = new Map();
    for (const source of page.querySelectorAll(having(ATTRIBUTE.topics))) {
      for (const [topic, url] of JSON.parse(source.getAttribute(ATTRIBUTE.topics) ?? "[]")) {
        const isOurs = news.type === "topic" && topic === news.topic && pageFor(url) === page;
        if (isOurs) sources.set(url, source);
      }
    }
    return [...sources].map(([url, source]) => ({ url, source }));
  }

  /**
   * @param {{ url: string, source?: Element }} event
   * @returns {Promise<Ending>}
   */
  #send(event) {
    return new Promise((onEnd) => sendInBackground(this.#page, { ...event, onEnd }));
  }
}

/** @param {boolean} rejoin */
function syncListeners(rejoin = false) {
  for (const page of document.querySelectorAll(PAGE)) listenerOf(page).sync(rejoin);
}

commands.listen = ({ page }, /** @type {boolean} */ isWanted) => listenerOf(page).want(isWanted);

for (const type of ["DOMContentLoaded", "visibilitychange", UPDATED]) {
  document.addEventListener(type, () => syncListeners());
}
addEventListener("online", () => syncListeners(true));
for (const type of ["pageshow", "pagehide"]) {
  addEventListener(type, () => {
    isPageShown = type === "pageshow";
    syncListeners();
  });
}
