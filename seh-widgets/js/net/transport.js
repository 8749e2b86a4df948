// Posts one request, and says what became of it.

import { fileBytes, filesOf } from "./fields.js";

/** @import { Update } from "../morph/updates.js" */
/** @import { Body } from "./fields.js" */
/** @import { Ending } from "./queue.js" */

/**
 * The server's answer to an event. The server keeps it, and gives it again for the same number.
 * @typedef {object} Reply
 * @property {"reply"} type
 * @property {Ending} ending
 * @property {Update[]} updates
 * @property {string} [redirect] The URL of its last `redirect` update.
 * @property {string} [error]
 * @property {boolean} [stale] The page had changed, so that the event no longer made sense.
 * @property {boolean} [skipped] The event never ran, and now never will.
 */

/**
 * No reply, so the event may or may not have run.
 * - `lost`: the network or a proxy failed, or the time ran out. Another attempt may work.
 * - `unavailable`: the server could not reach its store.
 * - `unsaved`: the handlers ran, and then the store reported that it could not save their work.
 * - `blocked`: middleware or a proxy answered in the server's place, or a file cannot be read.
 * @typedef {{ type: "lost" | "unavailable" | "unsaved" | "blocked", error: string }} Trouble
 */

/** @typedef {Trouble | { type: "expired", mayHaveRun?: boolean } | { type: "redirected" }} Failure */
/** @typedef {Reply | Failure} Outcome */

const TIME_LIMIT_MS = 10_000;
const SLOWEST_UPLOAD_BYTES_PER_MS = 10;
const GATEWAY_ERRORS = [502, 503, 504];
const UNREACHABLE = "The server cannot be reached.";

/**
 * @param {string} url
 * @param {Body} body
 * @param {string} name Names the event, so that the server runs it only once.
 * @param {number} attempt From 1. Later ones wait longer, in case the link is only slow.
 * @returns {Promise<Outcome>}
 */
export async function post(url, body, name, attempt) {
  // A file that has changed on disk would make `fetch` fail like a broken network.
  for (const file of filesOf(body)) {
    if (await isReadable(file)) continue;
    return {
      type: "blocked",
      error: `“${file.name}” has changed or moved. Choose the file again.`,
    };
  }

  const limit = TIME_LIMIT_MS * attempt + fileBytes(body) / SLOWEST_UPLOAD_BYTES_PER_MS;
  const timeout = new AbortController();
  const timer = setTimeout(() => timeout.abort(), limit);
  try {
    const headers = { accept: "application/json", "seh-event": name };
    // So would a redirect to another origin, if it were followed.
    const options = { method: "POST", body, headers, signal: timeout.signal };
    const response = await fetch(url, { ...options, redirect: "manual" });
    return outcomeOf(response, await response.text());
  } catch {
    const error = timeout.signal.aborted ? "The server has not answered." : UNREACHABLE;
    return { type: "lost", error };
  } finally {
    clearTimeout(timer);
  }
}

/**
 * The last byte shows a file that has shrunk, too. One that is gone has the size 0.
 * @param {File} file
 */
async function isReadable(file) {
  const end = file.size ? file.slice(-1) : file;
  const bytes = await end.arrayBuffer().catch(() => null);
  return bytes?.byteLength === end.size;
}

/**
 * @param {Pick<Response, "type" | "ok" | "status" | "headers">} response
 * @param {string} text
 * @returns {Outcome}
 */
export function outcomeOf({ type, ok, status, headers }, text) {
  if (type === "opaqueredirect") return { type: "redirected" };
  const json = parseObject(text);
  const error = typeof json?.error === "string" ? json.error : undefined;
  // Without its cookie a reloaded page would fare no better.
  if (status === 410 && json?.cause !== "cookie") return { type: "expired" };
  if (Array.isArray(json?.updates)) {
    const { updates, retry, ran, skipped, cause } = json;
    if (retry) return { type: ran ? "unsaved" : "unavailable", error: error ?? UNREACHABLE };
    const ending = ok ? "accepted" : status === 422 ? "rejected" : "refused";
    const redirect = updates.filter((it) => it?.change?.op === "redirect").at(-1)?.change.value;
    const stale = cause === "stale";
    return { type: "reply", ending, updates, redirect, error, stale, skipped: !!skipped };
  }
  const isCutShort = ok && !json && headers.get("content-type") === "application/json";
  if (isCutShort || GATEWAY_ERRORS.includes(status)) return { type: "lost", error: UNREACHABLE };
  const advice = status === 401 ? " Please sign in again." : "";
  return { type: "blocked", error: error || `The server could not do that (${status}).${advice}` };
}

/**
 * @param {string} text
 * @returns {Record<string, unknown> | null}
 */
export function parseObject(text) {
  try {
    return Object(JSON.parse(text));
  } catch {
    return null;
  }
}
