// Carries unsent edits over a reload or a login, in the tab's session storage.

import { PAGE, WIDGET } from "../constants.js";
import { endpoint } from "../dom.js";
import { hasMessage, showMessage } from "../messages.js";
import { readList, writeList } from "../storage.js";
import { waitingEntries } from "./clearing.js";
import { draftOf, groupsOfEdits, placeOf, restoreDraft } from "./snapshots.js";

/** @import { Draft } from "./snapshots.js" */

const MAX_DRAFTS = 50;

/**
 * Stores the drafts of the whole document, which is about to be left. Says whether that worked.
 * @param {Element} cause The page whose event makes it leave.
 * @param {string | null} notice
 * @param {boolean} isNoticeDue Whether the next load shows the notice even without a draft.
 */
export function storeDrafts(cause, notice, isNoticeDue) {
  const pages = [...document.querySelectorAll(PAGE)];
  const drafts = pages.flatMap((page) =>
    [...groupsOfEdits(page), ...waitingEntries(page)].flatMap((edits) =>
      draftOf(page, edits).map((draft) => ({ ...draft, notice, leaving: endpoint(page) })),
    ),
  );
  if (isNoticeDue) writeList("notice", [location.pathname, pages.indexOf(cause), notice]);
  const others = storedDrafts().filter(
    ({ leaving }) => !pages.some((it) => endpoint(it) === leaving),
  );
  return writeDrafts([...others, ...drafts]);
}

/**
 * A form can be sent after its draft was stored, as when the visitor stops the page from leaving.
 * @param {HTMLFormElement} form
 */
export function forgetDraftsOf(form) {
  writeDrafts(storedDrafts().filter(({ action }) => action !== form.getAttribute("action")));
}

/**
 * Runs `apply`, and stores the draft of each form that it removes, in case the form returns.
 * @param {Element} page
 * @param {() => void} apply
 */
export function rescuingDrafts(page, apply) {
  const all = groupsOfEdits(page).map((edits) => ({ edits, drafts: draftOf(page, edits) }));
  apply();
  const lost = all.filter(({ edits }) => edits.every(({ control }) => !control.isConnected));
  if (lost.length) writeDrafts([...storedDrafts(), ...lost.flatMap(({ drafts }) => drafts)]);
}

/**
 * Restores each draft whose form is on the page and has no edits. The others go on waiting.
 * @param {Element} page
 */
export function showDrafts(page) {
  const drafts = storedDrafts();
  const left = drafts.filter((draft) => {
    if (draft.place !== placeOf(page) || draft.leaving === endpoint(page)) return true;
    const first = restoreDraft(page, draft);
    if (first && draft.notice) showMessage(page, first.closest(WIDGET), draft.notice);
    return !first;
  });
  if (left.length < drafts.length) writeDrafts(left);
}

document.addEventListener("DOMContentLoaded", () => {
  const pages = [...document.querySelectorAll(PAGE)];
  pages.forEach(showDrafts);
  const [path, index, notice] = readList("notice");
  writeList("notice", []);
  const page = pages[Number(index)] ?? pages[0];
  if (page && path === location.pathname && !pages.some(hasMessage)) {
    showMessage(page, null, String(notice));
  }
});

function storedDrafts() {
  return /** @type {Draft[]} */ (readList("drafts"));
}

/** @param {Draft[]} drafts */
function writeDrafts(drafts) {
  return writeList("drafts", drafts.slice(-MAX_DRAFTS));
}
