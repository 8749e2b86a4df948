// Boxes, radio buttons, selects and sliders that send each change. A pick that the server did not
// take is undone, since nothing else would tell the visitor which state is true.

import { PAGE } from "../constants.js";
import { isInKept } from "../morph/identity.js";
import { assign, controlsIn, served } from "./controls.js";
import { hasNewerEdit, isRendered, sendsEdits, serverValues, showServed } from "./edits.js";
import { markSent } from "./unsent.js";

/** @import { Sent } from "./edits.js" */

/**
 * Notes that the server has taken the picks, which it need not render.
 * @param {Sent} sent
 */
export function notePicksAccepted({ picked }) {
  for (const [control, value] of picked ?? []) serverValues.set(control, value);
}

/**
 * @param {Sent} sent
 * @param {boolean} accepted
 */
export function settlePicks(sent, accepted) {
  const controls = [...(sent.picked?.keys() ?? [])];
  // The event of the later edit decides.
  if (controls.some((control) => hasNewerEdit(control, sent))) return;
  for (const control of controls) {
    // One that was undone comes back if its event turns out to have run.
    if (!accepted || isRendered(control)) showServed(control, serverValues.get(control));
    markSent(control);
  }
}

/**
 * After Back or a reload, a browser gives controls their earlier states, by their order. In a list
 * that has changed, those belong to other rows.
 */
function undoRestoredStates() {
  for (const control of [...document.querySelectorAll(PAGE)].flatMap(controlsIn)) {
    const isOurs = sendsEdits(control) && !isInKept(control) && !serverValues.has(control);
    if (isOurs && !hasNewerEdit(control, { asOf: 0 })) assign(control, served(control));
  }
}

addEventListener("pageshow", ({ persisted }) => {
  const [navigation] = performance.getEntriesByType("navigation");
  const isReturn =
    navigation instanceof PerformanceNavigationTiming && navigation.type !== "navigate";
  if (persisted || !isReturn) return;
  undoRestoredStates();
  // Chromium restores them after this event.
  setTimeout(undoRestoredStates);
});
