// What an application's own scripts can call.

import { pageFor } from "./dom.js";
import { hook } from "./hooks.js";
import { controlsIn } from "./inputs/controls.js";
import { valuesOf } from "./inputs/edits.js";
import { flushTyping } from "./inputs/live.js";
import { markValuesSent } from "./inputs/unsent.js";
import { functions } from "./morph/updates.js";
import { bodyOf, fieldsOf, withoutFields } from "./net/fields.js";
import { connectionOf } from "./net/pages.js";

/** @import { Ending } from "./net/queue.js" */

/**
 * Lets `Update::call` reach a function.
 * @param {string} name
 * @param {Function} callback
 */
function register(name, callback) {
  functions.set(name, callback);
}

/**
 * Sends the event of a `view.url`, and says whether it was accepted.
 * @param {Element} source
 * @param {string} url
 * @param {object} [fields]
 * @returns {Promise<boolean>}
 */
async function send(source, url, fields) {
  if (!(source instanceof Element)) throw new TypeError("seh.send needs an element first.");
  const page = pageFor(url);
  if (!page) throw new TypeError(`"${url}" is not the URL of an event of this page.`);
  const body = bodyOf(fieldsOf(fields ?? {}));
  const values = valuesOf(controlsIn(source).filter(({ form }) => !form || form === source));
  flushTyping();
  /** @type {Ending} */
  const ending = await new Promise((onEnd) => {
    connectionOf(page).add({
      url: withoutFields(url, Object.keys(fields ?? {})),
      body,
      source,
      onEnd,
    });
  });
  if (ending === "accepted") markValuesSent(values);
  return ending === "accepted";
}

Object.assign(window, { seh: { register, hook, send } });
