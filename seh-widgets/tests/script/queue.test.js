import assert from "node:assert/strict";
import { test } from "node:test";

import { Queue } from "../../js/net/queue.js";
import { Dice } from "./dice.js";
import { Clock, Server, sleep } from "./simulation.js";

/** @import { Ending, Request } from "../../js/net/queue.js" */
/** @import { Outcome } from "../../js/net/transport.js" */

/**
 * What the network does with one post. A late request arrives after the script has timed it out.
 * @typedef {"works" | "drops request" | "drops reply" | "late" | "unavailable"} Weather
 */

/** @type {Outcome} */
const LOST = { type: "lost", error: "Lost." };

Object.assign(globalThis, { reportError: assert.ifError });

/** A page whose network does what `weather` says. */
class Page {
  server = new Server();
  /** @type {() => Weather} */
  weather = () => "works";
  delay = () => 10;
  /** What the last reply showed of the server's log. */
  shown = "";
  /** @type {string[]} */
  posts = [];
  onApply = () => {};

  queue = new Queue("/page", {
    post: (url, _, name) => this.#post(url, name),
    started() {},
    retrying() {},
    stopped() {},
    apply: (_, { updates }) => {
      this.shown = updates[0]?.change.value ?? this.shown;
      this.onApply();
    },
    answered() {},
    failed() {},
  });

  /**
   * Acts as a visitor's click does. Gives the list of its endings, or `null` if it only hurried
   * the one that is being tried again.
   * @param {string} url
   * @param {Partial<Request>} [more]
   */
  act(url, more) {
    /** @type {Ending[]} */
    const endings = [];
    const request = { url, onEnd: (/** @type {Ending} */ it) => endings.push(it), ...more };
    if (this.queue.retryNow(request)) return null;
    this.queue.add(request);
    return endings;
  }

  /**
   * @param {string} url
   * @param {string} name
   * @returns {Promise<Outcome>}
   */
  async #post(url, name) {
    const weather = this.weather();
    this.posts.push(url);
    if (weather === "late") setTimeout(() => this.server.answer(url, name), 100 * this.delay());
    await sleep(this.delay());
    if (weather === "unavailable") return { type: "unavailable", error: "No store." };
    if (weather === "drops request" || weather === "late") return LOST;
    const outcome = this.server.answer(url, name);
    await sleep(this.delay());
    return weather === "works" ? outcome : LOST;
  }
}

test("events run in order, one at a time", async (t) => {
  const [clock, page] = [new Clock(t), new Page()];
  for (const url of ["a", "b", "b"]) page.act(url);
  assert.deepEqual(page.posts, ["a"]);
  await clock.advance();
  assert.equal(page.shown, "a,b,b");
});

test("an action is a repeat only if nothing came between", async (t) => {
  const [clock, page] = [new Clock(t), new Page()];
  page.weather = () => "drops reply";
  page.act("5");
  await clock.advance(2000);
  assert.equal(page.act("5"), null);
  page.act("7");
  page.act("5");
  page.weather = () => "works";
  await clock.advance();
  assert.equal(page.shown, "5,7,5");
});

test("giving up ends the actions that waited, and they never run", async (t) => {
  const [clock, page] = [new Clock(t), new Page()];
  page.weather = () => "drops request";
  const endings = [page.act("a"), page.act("b")];
  await clock.advance();
  assert.deepEqual(endings, [["unanswered"], ["unanswered"]]);
  page.weather = () => "works";
  page.act("c");
  await clock.advance();
  assert.equal(page.shown, "c");
});

test("a retry runs once, even while a background event fetches the first answer", async (t) => {
  const [clock, page] = [new Clock(t), new Page()];
  page.weather = () => "drops reply";
  const first = page.act("add");
  await clock.advance();
  page.weather = () => "works";
  page.act("tick", { background: true });
  const second = page.act("add");
  await clock.advance();
  assert.equal(page.shown, "add,tick");
  assert.deepEqual([first, second], [["unanswered", "accepted"], ["accepted"]]);
});

test("a background event after a lost reply runs anew, and is no retry", async (t) => {
  const [clock, page] = [new Clock(t), new Page()];
  for (const weather of /** @type {const} */ (["drops reply", "works"])) {
    page.weather = () => weather;
    page.act("refresh", { background: true });
    await clock.advance();
  }
  assert.equal(page.shown, "refresh,refresh");
});

test("only the newest live event is sent, unless another event waits behind it", async (t) => {
  const [clock, page] = [new Clock(t), new Page()];
  const live = { source: /** @type {Element} */ ({}), replaceable: true };
  page.act("first");
  for (const url of ["live", "live", "click", "live", "live"]) {
    page.act(url, url === "live" ? live : {});
  }
  await clock.advance();
  assert.equal(page.shown, "first,live,click,live");
});

test("a click whose control a click has removed is dropped, unlike after a tick", async (t) => {
  const clock = new Clock(t);
  for (const [first, ending] of /** @type {const} */ ([
    [{ isClick: true }, "dropped"],
    [{ background: true }, "accepted"],
  ])) {
    const page = new Page();
    let isThere = true;
    page.onApply = () => (isThere = false);
    page.act("first", first);
    const endings = page.act("second", { isClick: true, isOffered: () => isThere });
    await clock.advance();
    assert.deepEqual(endings, [ending]);
  }
});

test("on any network, what was not said to fail runs once and in order", async (t) => {
  /** @type {Weather[]} */
  const BAD = ["drops request", "drops reply", "drops reply", "late", "unavailable"];
  const clock = new Clock(t);
  const seen = { lateAnswers: 0, retries: 0, failures: 0 };
  for (let seed = 0; seed < 500; seed++) {
    const [dice, page] = [new Dice(seed), new Page()];
    let badness = 0;
    page.weather = () => (dice.roll(10) < badness ? dice.pick(BAD) : "works");
    page.delay = () => dice.pick([1, 50, 700]);

    /** @type {{ url: string, endings: Ending[], isRetry: boolean }[]} */
    const actions = [];
    for (let step = 0; step < 20; step++) {
      if (dice.roll(3) === 0) badness = dice.pick([0, 5, 10, 10]);
      if (dice.roll(4) === 0) page.act("tick", { background: true });
      const url = dice.pick(["a", "a", "b", "c"]);
      const isRetry = actions.some((it) => it.url === url && it.endings.at(-1) === "unanswered");
      const endings = page.act(url);
      if (endings) actions.push({ url, endings, isRetry });
      // A click that only hurries must be the same as the visitor's last.
      else assert.equal(actions.at(-1)?.url, url, `seed ${seed}`);
      await clock.advance(dice.pick([0, 0, 100, 3000, 60_000]));
    }
    await clock.advance();
    badness = 0;
    page.act("end");
    await clock.advance();

    // Each action is accepted in the end if it ran. A retry and its first try run once for both.
    const ran = page.server.log.filter((url) => url !== "tick" && url !== "end");
    const accepted = actions.filter(({ endings }) => endings.at(-1) === "accepted");
    const pattern = accepted.map(({ url, isRetry }, index) =>
      isRetry && accepted[index - 1]?.url === url ? `${url}?` : url,
    );
    assert.match(ran.join(""), new RegExp(`^${pattern.join("")}$`), `seed ${seed}`);
    assert.equal(page.shown, page.server.log.join(), `seed ${seed}`);
    assert.equal(actions.filter(({ endings }) => !endings.length).length, 0, `seed ${seed}`);

    seen.lateAnswers += accepted.filter(({ endings }) => endings.length > 1).length;
    seen.retries += accepted.length - ran.length;
    seen.failures += actions.length - accepted.length;
  }
  assert.ok(Math.min(...Object.values(seen)) > 100, JSON.stringify(seen));
});
