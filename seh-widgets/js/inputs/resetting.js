// Resets forms, for a reset button or for an update.

import { selfAndWithin } from "../dom.js";
import { commands } from "../morph/updates.js";
import { assign, controlsOf, isComposing, served } from "./controls.js";
import { hasNewerEdit, isTypedIn } from "./edits.js";
import { releaseHidden } from "./guarding.js";
import { withdrawLive } from "./live.js";
import { untouch } from "./unsent.js";

/** @import { Sent } from "./edits.js" */

document.addEventListener("reset", ({ target: form, defaultPrevented }) => {
  if (!(form instanceof HTMLFormElement) || defaultPrevented) return;
  controlsOf(form).forEach(untouch);
  releaseHidden(form);
  withdrawLive(form);
});

commands.reset = ({ elements, sent }) => {
  for (const form of elements.flatMap((element) => selfAndWithin(element, "form"))) {
    if (form instanceof HTMLFormElement) resetForm(form, sent);
  }
};

/**
 * Spares the edits that are newer than the event, with their live events. An event that the
 * visitor sent by typing, or not at all, also spares the field being typed in.
 * @param {HTMLFormElement} form
 * @param {Sent} sent
 */
function resetForm(form, sent) {
  const controls = controlsOf(form);
  if (controls.some((control) => sent.frozen?.has(control))) return;
  const spared = controls.filter(
    (it) => hasNewerEdit(it, sent) || isComposing(it) || (sent.previewed && isTypedIn(it)),
  );
  if (!spared.length) return HTMLFormElement.prototype.reset.call(form);
  const radioGroups = spared.filter((it) => it.type === "radio").map((it) => it.name);
  for (const control of controls) {
    if (spared.includes(control) || radioGroups.includes(control.name)) continue;
    assign(control, served(control));
    untouch(control);
  }
}
