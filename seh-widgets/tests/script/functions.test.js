// The functions that need neither a DOM nor a network.

import assert from "node:assert/strict";
import { test } from "node:test";

import { longestRising } from "../../js/morph/ordering.js";
import { emptyNoscripts } from "../../js/morph/parsing.js";
import { bodyOf, fieldsOf, fingerprint, withoutFields } from "../../js/net/fields.js";
import { outcomeOf } from "../../js/net/transport.js";

test("an object becomes the fields that decode to it", () => {
  const object = { at: { x: 1.5 }, tags: ["a&b", "c"], on: false, none: null, day: new Date(0) };
  assert.deepEqual(
    [...bodyOf(fieldsOf(object))].map((pair) => pair.join("=")),
    ["at[x]=1.5", "tags[0]=a&b", "tags[1]=c", "on=false", "day=1970-01-01T00:00:00.000Z"],
  );
  assert.ok(bodyOf(fieldsOf({ text: "a" })) instanceof URLSearchParams);
  assert.ok(bodyOf(fieldsOf({ file: new Blob(["a"]) })) instanceof FormData);
  assert.throws(() => fieldsOf(new Map()), /plain objects/);
});

test("a body's fields replace those of the URL, with all that is nested in them", () => {
  assert.equal(withoutFields("/e?id=7&at%5Bx%5D=0&atlas&at[y]=0", ["at"]), "/e?id=7&atlas");
  assert.equal(withoutFields("/e?at=0", ["at"]), "/e");
  assert.equal(withoutFields("/e", ["at"]), "/e");
});

test("a fingerprint tells fields apart, whatever the encoding", () => {
  const print = (/** @type {string} */ query) => fingerprint(new URLSearchParams(query));
  assert.equal(fingerprint(fieldsOf({ a: 1 })), print("a=1"));
  assert.equal(fingerprint(null), print(""));
  assert.notEqual(print("a=1&b=2"), print("a=1%26b%3D2"));
});

test("each response is a reply or one kind of failure", () => {
  for (const [status, text, expected] of /** @type {const} */ ([
    [200, '{"updates":[]}', "accepted"],
    [422, '{"updates":[]}', "rejected"],
    [503, '{"updates":[],"cause":"busy"}', "refused"],
    [410, '{"updates":[],"cause":"cookie"}', "refused"],
    [410, '{"updates":[]}', "expired"],
    [500, '{"updates":[],"retry":true}', "unavailable"],
    [500, '{"updates":[],"retry":true,"ran":true}', "unsaved"],
    [200, '{"updates":[', "lost"],
    [504, "Gateway timeout", "lost"],
    [429, "null", "blocked"],
  ])) {
    const headers = { "content-type": "application/json" };
    const outcome = outcomeOf(new Response("", { status, headers }), text);
    assert.equal(outcome.type === "reply" ? outcome.ending : outcome.type, expected, text);
  }
});

test("a noscript loses its content, and text that only looks like one stays", () => {
  assert.equal(
    emptyNoscripts("<p><NOSCRIPT id=a><div>\n<input></div></noscript>b<noscript><meta>"),
    "<p><NOSCRIPT id=a></noscript>b<noscript>",
  );
  for (const html of [
    '<script type="text/html"><noscript>a</noscript></script>',
    '<iframe srcdoc="<noscript>a</noscript>"></iframe>',
    "<!-- <noscript> -->a",
    "<noscript-note>a</noscript-note>",
  ]) {
    assert.equal(emptyNoscripts(html), html);
  }
});

test("the most elements that are in order stay in place", () => {
  assert.deepEqual(longestRising([4, 0, 1, 5, 2, 3]), [3, 2, 1, 0]);
  assert.deepEqual(longestRising([]), []);
});
