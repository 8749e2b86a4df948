// Elements that send an event at an interval, for as long as they are on the page.

import { ATTRIBUTE, having, UPDATED } from "../constants.js";
import { pageFor } from "../dom.js";
import { sendInBackground } from "../inputs/live.js";
import { connectionOf } from "./pages.js";

const LONGEST_BACKOFF_MS = 30_000;
/** A timer that is set for longer fires at once. */
const LONGEST_TIMER_MS = 2 ** 31 - 1;
/** How soon a tick that was skipped for another tick is tried again. */
const TURN_MS = 50;

/** @typedef {{ interval: number, failures: number, timer?: number }} Clock */

/** @type {Map<Element, Clock>} */
const clocks = new Map();
/** @type {WeakSet<Element>} The pages that are busy with a tick. */
const ticking = new WeakSet();

/** @param {Element} element */
function intervalOf(element) {
  const ticks = element.isConnected && element.hasAttribute(ATTRIBUTE.tick);
  return ticks ? Number(element.getAttribute(ATTRIBUTE.interval)) : null;
}

/** Starts and stops clocks to match the page. A render does not restart one that stays. */
function syncClocks() {
  for (const [element, clock] of clocks) {
    if (intervalOf(element) === clock.interval) continue;
    clearTimeout(clock.timer);
    clocks.delete(element);
  }
  for (const element of document.querySelectorAll(having(ATTRIBUTE.tick))) {
    const interval = intervalOf(element);
    if (!interval || clocks.has(element)) continue;
    const clock = { interval, failures: 0 };
    clocks.set(element, clock);
    wind(element, clock);
  }
}

/**
 * @param {Element} element
 * @param {Clock} clock
 */
function wind(element, clock, wait = pauseOf(clock)) {
  clearTimeout(clock.timer);
  clock.timer = setTimeout(() => tick(element, clock), Math.min(wait, LONGEST_TIMER_MS));
}

/**
 * Each failure in a row doubles the interval.
 * @param {Clock} clock
 */
function pauseOf({ interval, failures }) {
  return Math.max(interval, Math.min(interval * 2 ** failures, LONGEST_BACKOFF_MS));
}

/**
 * @param {Element} element
 * @param {Clock} clock
 */
function tick(element, clock) {
  if (clocks.get(element) !== clock) return;
  const url = element.getAttribute(ATTRIBUTE.tick);
  const page = pageFor(url);
  if (!url || !page || !element.isConnected) return void clocks.delete(element);
  const { queue } = connectionOf(page);
  if (document.hidden) return wind(element, clock);
  // Of two clocks that strike together, one would otherwise always find the page busy.
  if (queue.isBusy) return wind(element, clock, ticking.has(page) ? TURN_MS : pauseOf(clock));
  ticking.add(page);
  sendInBackground(page, {
    url,
    source: element,
    onEnd(ending) {
      ticking.delete(page);
      clock.failures = ending === "accepted" ? 0 : clock.failures + 1;
      wind(element, clock);
    },
  });
}

document.addEventListener("DOMContentLoaded", syncClocks);
document.addEventListener(UPDATED, syncClocks);
syncClocks();
