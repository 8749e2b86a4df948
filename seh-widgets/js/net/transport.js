// Posts one request, and says what became of it.

/** @import { Update } from "../morph/updates.js" */

/** @typedef {FormData | URLSearchParams | null} Body */

/**
 * The server's answer to an event. The server keeps it, and gives it again for the same number.
 * @typedef {{ type: "reply", accepted: boolean, updates: Update[], error?: string, skipped?: boolean }} Reply
 */

/**
 * No reply, so the event may or may not have run.
 * - `lost`: the network or a proxy failed, or the time ran out. Another attempt may work.
 * - `unavailable`: the server could not reach its store.
 * - `unsaved`: the handlers ran, and then the store reported that it could not save their work.
 * - `blocked`: middleware or a proxy answered in the server's place.
 * @typedef {{ type: "lost" | "unavailable" | "unsaved" | "blocked", error: string }} Failure
 */

/** @typedef {Reply | Failure | { type: "expired" | "redirected" }} Outcome */

const TIME_LIMIT_MS = 10_000;
const SLOWEST_UPLOAD_BYTES_PER_MS = 10;
const GATEWAY_ERRORS = [502, 503, 504];
const UNREACHABLE = "The server cannot be reached.";

/** @param {Body} body */
export function fileBytes(body) {
  const values = body instanceof FormData ? [...body.values()] : [];
  return values.reduce((sum, value) => sum + (value instanceof File ? value.size : 0), 0);
}

/**
 * @param {string} url
 * @param {Body} body
 * @param {string} name Names the event, so that the server runs it only once.
 * @param {number} attempt From 1. Later ones wait longer, in case the link is only slow.
 * @returns {Promise<Outcome>}
 */
export async function post(url, body, name, attempt) {
  const limit = TIME_LIMIT_MS * attempt + fileBytes(body) / SLOWEST_UPLOAD_BYTES_PER_MS;
  const timeout = new AbortController();
  const timer = setTimeout(() => timeout.abort(), limit);
  try {
    const headers = { accept: "application/json", "seh-event": name };
    // A redirect to another origin, if followed, would fail like a broken network.
    const options = { method: "POST", body, headers, signal: timeout.signal };
    const response = await fetch(url, { ...options, redirect: "manual" });
    if (response.type === "opaqueredirect") return { type: "redirected" };
    return outcomeOf(response, await response.text());
  } catch {
    const error = timeout.signal.aborted ? "The server has not answered." : UNREACHABLE;
    return { type: "lost", error };
  } finally {
    clearTimeout(timer);
  }
}

/**
 * @param {Response} response
 * @param {string} text
 * @returns {Outcome}
 */
function outcomeOf({ ok, status, headers }, text) {
  const json = parseObject(text);
  const error = typeof json?.error === "string" ? json.error : undefined;
  // Without its cookie a reloaded page would fare no better.
  if (status === 410 && json?.cause !== "cookie") return { type: "expired" };
  if (Array.isArray(json?.updates)) {
    if (json.retry)
      return { type: json.ran ? "unsaved" : "unavailable", error: error ?? UNREACHABLE };
    return { type: "reply", accepted: ok, updates: json.updates, error, skipped: !!json.skipped };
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
function parseObject(text) {
  try {
    return Object(JSON.parse(text));
  } catch {
    return null;
  }
}
