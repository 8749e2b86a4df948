// A visitor who acts at random on the panel, over a network that fails at random.

import { Dice } from "../../script/dice.js";

const realFetch = window.fetch.bind(window);
const pause = () => new Promise((resolve) => setTimeout(resolve));
const find = (/** @type {string} */ css) =>
  /** @type {HTMLInputElement} */ (document.querySelector(css));

/** How many in ten posts fail. */
let badness = 0;
let weather = new Dice(0);
let inFlight = 0;

window.fetch = async (url, options) => {
  const fate = weather.roll(10) < badness ? weather.pick(["request", "reply"]) : null;
  inFlight += 1;
  try {
    for (let turns = weather.roll(3); turns > 0; turns--) await pause();
    const response = fate === "request" ? null : await realFetch(url, options);
    if (fate || !response) throw new TypeError(`The ${fate} is lost.`);
    return response;
  } finally {
    inFlight -= 1;
  }
};
// Ends the pauses between attempts.
setInterval(() => dispatchEvent(new Event("online")));

async function settled() {
  while (inFlight || document.querySelector("[aria-busy]")) await pause();
}

/**
 * @param {string} css
 * @param {string} text
 */
function submit(css, text) {
  const field = find(css);
  field.value = text;
  field.dispatchEvent(new InputEvent("input", { bubbles: true }));
  field.form?.requestSubmit();
  return text;
}

/**
 * Gives each action's entry in the server's log, and whether the visitor was told that it failed.
 * @param {number} seed
 */
export async function play(seed) {
  const dice = new Dice(seed);
  weather = new Dice(~seed);
  /** @type {{ entry: string, failed: boolean }[]} */
  const actions = [];
  let firstOpen = 0;
  const noteFailure = (/** @type {Event} */ event) => {
    if (!(event instanceof CustomEvent && event.detail.message.includes("try again"))) return;
    for (const action of actions.slice(firstOpen)) action.failed = true;
  };
  addEventListener("seh:error", noteFailure);
  // A reply shows the log, so the actions up to its last entry have not failed.
  const noteReply = () => {
    const last = find("output").textContent?.split(",").at(-1);
    const index = actions.findIndex(({ entry }, at) => at >= firstOpen && entry === last);
    firstOpen = Math.max(firstOpen, index + 1);
  };
  addEventListener("seh:updated", noteReply);

  const acts = [
    () => submit("#add", `add${actions.length}`),
    () => submit("#set", `set${actions.length}`),
    (id = dice.pick(["a", "b"])) => (find(`#${id}`).click(), id),
    (row = dice.roll(3)) => {
      const box = find(`li:nth-child(${row + 1}) input`);
      box.click();
      return `${"xyz"[row]}=${box.checked}`;
    },
  ];
  for (let step = 0; step < 16; step++) {
    if (dice.roll(3) === 0) badness = dice.pick([0, 5, 10]);
    const act = dice.pick(acts);
    const entry = act();
    actions.push({ entry, failed: false });
    if (dice.roll(3) === 0) await settled();
    else await pause();
  }
  await settled();
  badness = 0;
  actions.push({ entry: submit("#set", "end"), failed: false });
  await settled();
  removeEventListener("seh:error", noteFailure);
  removeEventListener("seh:updated", noteReply);
  return actions.map(({ entry, failed }) => [entry, failed]);
}
