// What an application's own scripts can call.

import { functions } from "./morph/updates.js";

/**
 * Lets `Update::call` reach a function.
 * @param {string} name
 * @param {Function} callback
 */
function register(name, callback) {
  functions.set(name, callback);
}

Object.assign(window, { seh: { register } });
