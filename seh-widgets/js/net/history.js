// Keeps the address bar, and the query that the server has for each page, the same.

import { PAGE } from "../constants.js";
import { endpoint } from "../dom.js";
import { clearMessages } from "../messages.js";
import { commands } from "../morph/updates.js";
import { queueOf } from "./queue.js";

/** @type {WeakMap<Element, string | null>} The server's query once it has changed, if known. */
const queries = new WeakMap();
const loadedWith = location.search;

function followUrl() {
  const query = location.search;
  for (const page of document.querySelectorAll(PAGE)) {
    queueOf(page).add({
      url: endpoint(page) + query,
      isNeeded() {
        const known = queries.has(page) ? queries.get(page) : loadedWith;
        if (query !== location.search || query === known) return false;
        queries.set(page, query);
        clearMessages(page);
        return true;
      },
      onEnd: (accepted) => accepted || queries.set(page, null),
    });
  }
}

/**
 * @param {Element} page
 * @param {string} query
 * @param {"pushState" | "replaceState"} method
 */
function setQuery(page, query, method) {
  const url = new URL(location.href);
  url.search = query;
  const state = method === "replaceState" ? history.state : null;
  if (url.search !== location.search) history[method](state, "", url);
  queries.set(page, location.search);
  followUrl();
}

commands.pushQuery = ({ page }, query) => setQuery(page, query, "pushState");
commands.replaceQuery = ({ page }, query) => setQuery(page, query, "replaceState");
addEventListener("popstate", followUrl);
