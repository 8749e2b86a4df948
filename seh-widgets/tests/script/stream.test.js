import assert from "node:assert/strict";
import { test } from "node:test";

import { splitEvents, Stream } from "../../js/net/stream.js";
import { Clock } from "./simulation.js";

/** @import { TestContext } from "node:test" */

/**
 * A stream with the pages `a` and `b`, whose server the test plays.
 * @param {TestContext} t
 */
async function streamOfTwo(t, takesTurns = false) {
  const clock = new Clock(t);
  const server = {
    /** @type {string[]} */
    urls: [],
    /** @type {ReadableStreamDefaultController | undefined} */
    body: undefined,
    /** @type {AbortSignal | undefined} */
    signal: undefined,
    refusal: 0,
    /** @param {object} news */
    async send(news) {
      server.body?.enqueue(new TextEncoder().encode(`data: ${JSON.stringify(news)}\n\n`));
      await clock.advance(1);
    },
  };
  t.mock.method(
    globalThis,
    "fetch",
    async (/** @type {string} */ url, /** @type {{ signal: AbortSignal }} */ { signal }) => {
      server.signal = signal;
      server.urls.push(url);
      if (server.refusal) return new Response("", { status: server.refusal });
      const body = new ReadableStream({ start: (controller) => void (server.body = controller) });
      return new Response(body, { headers: { "content-type": "text/event-stream" } });
    },
  );
  const stream = new Stream("/_seh", () => takesTurns);
  /** @type {string[]} */
  const heard = [];
  for (const page of ["a", "b"]) {
    stream.join(page, (news) => {
      heard.push(`${page} ${news.type === "failure" ? news.failure.type : news.type}`);
    });
  }
  await clock.advance(100);
  return { clock, server, stream, heard };
}

test("an event that is cut in two waits for its rest", () => {
  assert.deepEqual(splitEvents(": hello\n\ndata: 1\n\ndata:2\n\ndata: [3"), [
    [" 1", "2"],
    "data: [3",
  ]);
});

test("pages share one stream, and each hears only its own news", async (t) => {
  const { clock, server, heard } = await streamOfTwo(t);
  await server.send({ type: "topic", page: "b", topic: "x" });
  await server.send({ type: "gone", page: "a" });
  await server.send({ type: "end" });
  assert.equal(server.urls.length, 1);
  await clock.advance(1000);
  assert.deepEqual(heard, ["b topic", "a expired"]);
  assert.deepEqual(server.urls, ["/_seh/stream?pages=a,b", "/_seh/stream?pages=b"]);
});

test("a stream that breaks or falls silent is opened again, while any page listens", async (t) => {
  const { clock, server, stream } = await streamOfTwo(t);
  server.body?.error(new Error("reset"));
  await clock.advance(500);
  assert.equal(server.urls.length, 2);
  await clock.advance(40_000);
  assert.equal(server.urls.length, 3);
  stream.leave("a");
  stream.leave("b");
  await clock.advance();
  assert.equal(server.urls.length, 3);
});

test("a busy server is asked less and less often, and only an ended login is reported", async (t) => {
  const { clock, server, heard } = await streamOfTwo(t);
  server.refusal = 503;
  await server.send({ type: "end" });
  await clock.advance(60_000);
  assert.ok(server.urls.length > 8 && server.urls.length < 25, `${server.urls.length} attempts`);
  assert.deepEqual(heard, []);
  server.refusal = 401;
  await clock.advance();
  assert.deepEqual(heard, ["a blocked", "b blocked"]);
});

test("where connections are scarce, a stream is closed for about half of the time", async (t) => {
  const { clock, server } = await streamOfTwo(t, true);
  let openSeconds = 0;
  for (let second = 0; second < 600; second++) {
    await clock.advance(1000);
    if (!server.signal?.aborted) openSeconds += 1;
  }
  assert.ok(openSeconds > 200 && openSeconds < 400, `open for ${openSeconds} s`);
});
