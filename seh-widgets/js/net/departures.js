// When the visitor leaves the page, lets the events that they have asked for go first.

import { aroundTarget, formSetting, opensElsewhere } from "../dom.js";
import { flushTyping } from "../inputs/live.js";
import { isRedirecting } from "./leaving.js";
import { allConnections, pendingActions } from "./pages.js";

/** @type {object | null} Stands for the departure that is waiting, so that it can be overruled. */
let heldDeparture = null;
let isReleasing = false;

// On the window, to hear the event after the application's own listeners.
addEventListener("click", (event) => {
  const link = aroundTarget(event, "a[href], area[href]");
  if (!(link instanceof HTMLAnchorElement || link instanceof HTMLAreaElement)) return;
  if (opensElsewhere(event) || link.hasAttribute("download")) return;
  const isFragment =
    link.href.includes("#") && link.href.split("#")[0] === location.href.split("#")[0];
  if (isFragment || !link.protocol.startsWith("http") || !isThisTab(link.getAttribute("target"))) {
    return;
  }
  // A copy keeps attributes such as `rel`, though a reply may change the link, and has no listeners.
  const copy = /** @type {HTMLElement} */ (link.cloneNode());
  copy.removeAttribute("onclick");
  holdDeparture(event, () => copy.click());
});

addEventListener("submit", (event) => {
  const { target: form, submitter } = event;
  if (!(form instanceof HTMLFormElement)) return;
  const isDialog = formSetting(form, submitter, "method")?.toLowerCase() === "dialog";
  if (isDialog || !isThisTab(formSetting(form, submitter, "target"))) return;
  holdDeparture(event, () => {
    HTMLFormElement.prototype.requestSubmit.call(form, submitter?.isConnected ? submitter : null);
  });
});

// A tab that closes cannot wait. An event that has left runs anyway, but any behind it would not.
addEventListener("beforeunload", (event) => {
  if (isRedirecting()) return;
  flushTyping();
  const wouldLose = allConnections().some(
    ({ queue }) => queue.isRetrying || queue.actions.length > 1,
  );
  if (wouldLose) event.preventDefault();
});

// A phone may discard a hidden tab without another word.
document.addEventListener("visibilitychange", flushTyping);
addEventListener("popstate", () => (heldDeparture = null));

/** @param {string | null} target */
function isThisTab(target) {
  const name = target ?? document.querySelector("base[target]")?.getAttribute("target") ?? "";
  return ["", "_self", "_top", "_parent"].includes(name);
}

/**
 * Cancels `event` if actions are under way, and calls `depart` when they are done. If one of them
 * fails, the page stays to show that.
 * @param {Event} event
 * @param {() => void} depart
 */
async function holdDeparture(event, depart) {
  if (event.defaultPrevented || isReleasing) return;
  flushTyping();
  const connections = allConnections();
  const insists = heldDeparture !== null && connections.some(({ queue }) => queue.isRetrying);
  heldDeparture = null;
  if (insists || !pendingActions().length) return;

  event.preventDefault();
  const departure = (heldDeparture = {});
  const failures = () => connections.reduce((sum, { feedback }) => sum + feedback.failures, 0);
  const before = failures();
  while (pendingActions().length) {
    await Promise.all(allConnections().map(({ queue }) => queue.whenIdle()));
    flushTyping();
  }
  if (heldDeparture !== departure) return;
  heldDeparture = null;
  if (failures() > before) return;
  isReleasing = true;
  try {
    depart();
  } finally {
    isReleasing = false;
  }
}
