// Gets a page's news from the shared worker, or from a stream of the tab's own if there is none.

import { setListener } from "./stream.js";

/** @import { News } from "./stream.js" */

const SCRIPT_URL = document.currentScript?.getAttribute("src");
/** An older server gives a script that is no worker, and no error shows that. */
const WORKER_START_MS = 5000;

/** @type {Map<string, (news: News) => void>} By the page's endpoint. */
const subscriptions = new Map();
/** @type {typeof setListener | null} Unset while the worker starts. */
let newsSource = null;
/** @type {SharedWorker | null | undefined} */
let worker;

/**
 * Starts to pass a page's news to `listener`, or stops if there is none.
 * @param {string} url The page's endpoint.
 * @param {((news: News) => void) | null} listener
 */
export function subscribe(url, listener) {
  if (listener) subscriptions.set(url, listener);
  else if (!subscriptions.delete(url)) return;
  newsSource?.(url, listener);
  if (worker === undefined) startWorker();
}

function startWorker() {
  const doWithout = () => newsSource ?? switchTo(setListener);
  try {
    worker = new SharedWorker(`${SCRIPT_URL}&worker`);
  } catch {
    worker = null;
    return void doWithout();
  }
  const { port } = worker;
  worker.onerror = doWithout;
  setTimeout(doWithout, WORKER_START_MS);
  port.onmessage = ({ data }) => {
    if (data.news) subscriptions.get(data.url)?.(data.news);
    else switchTo((url, listener) => port.postMessage({ url, isListening: listener !== null }));
  };
}

/** @param {typeof setListener} source */
function switchTo(source) {
  for (const [url, listener] of subscriptions) {
    newsSource?.(url, null);
    source(url, listener);
  }
  newsSource = source;
}
