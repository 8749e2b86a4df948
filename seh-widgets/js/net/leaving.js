// Reloads or leaves the page when the server wants that, unless it would lose what was typed.

import { endpoint } from "../dom.js";
import { storeDrafts } from "../inputs/drafts.js";
import { hasUnsentEdits } from "../inputs/unsent.js";
import { readList, writeList } from "../storage.js";

/**
 * Why the page must go.
 * - `expired`: the server no longer has it.
 * - `outdated`: the server is newer than this script.
 * - `redirected`: middleware wants the visitor elsewhere, usually at a login.
 * - `denied`: so does an access check.
 * - `sent on`: so does a handler that accepted the event.
 * @typedef {{ type: "expired", mayHaveRun?: boolean } | { type: "outdated" | "redirected" } | { type: "denied" | "sent on", url: string }} Reason
 */

const SIGN_IN = "This page is no longer kept up to date. You may need to sign in again.";

/** @type {Record<Reason["type"], string>} What the visitor reads if the page stays. */
const EXCUSES = {
  expired: "This page has expired, and is no longer kept up to date.",
  outdated: "This site has been updated. Reload the page when you have sent what you typed.",
  redirected: SIGN_IN,
  denied: SIGN_IN,
  "sent on": "Another page is ready. This one stays open, so that what you typed is not lost.",
};

/** A redirect to a download never unloads the page, so the wait for that has an end. */
const LOADING_MS = 10_000;
/** More reloads than this, unasked and within the time, are a loop. */
const LOOP = { reloads: 3, ms: 30_000 };

let redirectedAt = -Infinity;
let unloadingAt = -Infinity;
let traversals = 0;

addEventListener("beforeunload", () => (unloadingAt = performance.now()));
for (const staying of ["hashchange", "pageshow"]) {
  addEventListener(staying, () => (redirectedAt = unloadingAt = -Infinity));
}

/** Whether the page that the script went to is probably still loading. */
export function isRedirecting() {
  return performance.now() - redirectedAt < LOADING_MS;
}

export function noteRedirect() {
  redirectedAt = performance.now();
}

/** How often Back or Forward has changed the query. */
export function traversalCount() {
  return traversals;
}

export function noteTraversal() {
  traversals += 1;
  redirectedAt = -Infinity;
}

/**
 * Leaves after an action of the visitor's.
 * @param {Element} page
 * @param {Reason} reason
 * @returns {string | undefined} Why the page stays, if it does.
 */
export function leave(page, reason) {
  if (reason.type === "sent on") return void go(page, reason);
  const notice = noticeOf(reason);
  if (!storeDrafts(page, notice, reason.type === "expired" && !isRedirecting())) {
    return "This page must be loaded again. Copy what you typed, then reload it.";
  }
  // Signing in ends the page, and a reload must not cancel the redirect that follows.
  if (isRedirecting()) return notice ?? undefined;
  go(page, reason);
}

/**
 * Leaves after a background event.
 * @param {Element} page
 * @param {Reason} reason
 * @param {boolean} hasActions Whether events of the visitor's are under way.
 * @returns {string | undefined} Why the page stays, if it does.
 */
export function leaveUnasked(page, reason, hasActions) {
  // A reload would cancel the visitor's way to the next page.
  if (isRedirecting() || performance.now() - unloadingAt < LOADING_MS) return;
  // An action that is under way will meet the same trouble, and tell the visitor that it failed.
  const stays = hasUnsentEdits() || (reason.type !== "sent on" && (hasActions || isReloadLoop()));
  if (stays) return EXCUSES[reason.type];
  go(page, reason);
}

/** @param {Reason} reason */
function noticeOf(reason) {
  if (reason.type === "outdated") return null;
  if (reason.type !== "expired") return "Nothing was sent. Check what you typed, and try again.";
  return reason.mayHaveRun
    ? "The page had expired. Perhaps nothing was sent: check that before you try again."
    : "The page had expired, so nothing was sent. Please try again.";
}

/** Counts this reload too. A loop arises where each server has a memory store of its own. */
function isReloadLoop() {
  const recent = readList("reloads").filter((time) => Date.now() - Number(time) < LOOP.ms);
  return recent.length >= LOOP.reloads || !writeList("reloads", [...recent, Date.now()]);
}

/**
 * @param {Element} page
 * @param {Reason} reason
 */
function go(page, reason) {
  noteRedirect();
  if ("url" in reason) location.assign(reason.url);
  else if (reason.type === "redirected") void followRedirect(endpoint(page) + location.search);
  else location.reload();
}

/**
 * Goes where middleware wants the visitor, which a script may not read.
 * @param {string} url An address of the page's own that does nothing when it is posted to.
 */
async function followRedirect(url) {
  // If the page is guarded too, then reloading it lets the login lead back here.
  const page = await fetch(location.href, { redirect: "manual", cache: "no-store" }).catch(
    () => null,
  );
  if (!page?.ok) return location.reload();
  const form = Object.assign(document.createElement("form"), { method: "post", action: url });
  document.body.appendChild(form).submit();
}
