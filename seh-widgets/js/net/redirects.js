// Leaves the page, at the wish of a handler or of middleware.

import { commands } from "../morph/updates.js";

/** A redirect to a download never unloads the page, so the wait for that has an end. */
const LOADING_MS = 10_000;

let redirectedAt = -Infinity;

commands.redirect = (_, /** @type {string} */ url) => {
  redirectedAt = performance.now();
  location.assign(url);
};

for (const staying of ["hashchange", "pageshow"]) {
  addEventListener(staying, () => (redirectedAt = -Infinity));
}

/** Whether the page that a handler redirected to is probably still loading. */
export function isRedirecting() {
  return performance.now() - redirectedAt < LOADING_MS;
}

/**
 * Goes where middleware wants the visitor, which a script may not read: usually to a login page.
 * @param {string} url An address of the page's own that does nothing when it is posted to.
 */
export async function followRedirect(url) {
  // If the page is guarded too, then reloading it lets the login lead back here.
  const page = await fetch(location.href, { redirect: "manual", cache: "no-store" }).catch(
    () => null,
  );
  if (!page?.ok) return location.reload();
  const form = Object.assign(document.createElement("form"), { method: "post", action: url });
  document.body.appendChild(form).submit();
}
