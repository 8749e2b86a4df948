// Keeps the address bar, and the query that the server has for each page, the same.

import { PAGE } from "../constants.js";
import { endpoint } from "../dom.js";
import { flushTyping } from "../inputs/live.js";
import { commands } from "../morph/updates.js";
import { noteTraversal, traversalCount } from "./leaving.js";
import { connectionOf } from "./pages.js";

/** @import { Sent } from "../inputs/edits.js" */

/** @type {WeakMap<Element, string | null>} The server's query once it has changed, if known. */
const queries = new WeakMap();
const loadedWith = location.search;
let shownQuery = loadedWith;

function followUrl() {
  const query = (shownQuery = location.search);
  for (const page of document.querySelectorAll(PAGE)) {
    const connection = connectionOf(page);
    connection.add({
      url: endpoint(page) + query,
      isNeeded() {
        const known = queries.has(page) ? queries.get(page) : loadedWith;
        if (query !== location.search || query === known) return false;
        queries.set(page, query);
        connection.feedback.clearError();
        return true;
      },
      onEnd: (ending) => ending === "accepted" || queries.set(page, null),
    });
  }
}

/**
 * @param {{ page: Element, sent: Sent }} target
 * @param {string} query
 * @param {"pushState" | "replaceState"} method
 */
function setQuery({ page, sent }, query, method) {
  const url = new URL(location.href);
  url.search = query;
  // If Back was pressed since the event was made, the address stays, and the server follows it.
  if (sent.traversals === traversalCount() && url.search !== location.search) {
    history[method](method === "replaceState" ? history.state : null, "", url);
  }
  queries.set(page, url.search);
  followUrl();
}

commands.pushQuery = (target, query) => setQuery(target, query, "pushState");
commands.replaceQuery = (target, query) => setQuery(target, query, "replaceState");

addEventListener("popstate", () => {
  // A link to a fragment sends this event too.
  if (location.search !== shownQuery) {
    flushTyping();
    noteTraversal();
  }
  followUrl();
});
