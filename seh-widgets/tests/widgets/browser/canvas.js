// Renders markup through the canvas widget, and checks the morphing of random trees.

import { Dice } from "../../script/dice.js";

const main = /** @type {HTMLElement} */ (document.querySelector("main"));

/**
 * Has the server render `html`, without touching the focus.
 * @param {string} html
 */
function show(html) {
  const form = Object.assign(document.createElement("form"), { action: main.dataset.action });
  form.append(Object.assign(document.createElement("input"), { name: "html", value: html }));
  document.body.appendChild(form).requestSubmit();
  form.remove();
  return new Promise((resolve) => {
    document.addEventListener("seh:updated", () => resolve(null), { once: true });
  });
}

const TAGS = ["div", "div", "section", "details", "input", "input", "textarea"];

/**
 * Few names and classes make many namesakes. An id always has the same tag.
 * @param {Dice} dice
 * @param {number[]} freeIds
 * @param {number} depth
 * @returns {string}
 */
function randomTree(dice, freeIds = [...Array(14).keys()], depth = 0) {
  const nodes = Array.from({ length: dice.roll(6 - depth) + (depth ? 0 : 2) }, () => {
    if (dice.roll(5) === 0) return dice.pick(["a", "b", " ", "<!--c-->"]);
    const [id] = dice.roll(2) ? freeIds.splice(dice.roll(freeIds.length), 1) : [];
    const tag = id === undefined ? dice.pick(TAGS) : TAGS[id % TAGS.length];
    const extra = dice.pick(["", ' class="x"', ' class="y"', ' title="t"', " open"]);
    const start = `<${tag}${id === undefined ? "" : ` id="n${id}"`}${extra}`;
    if (tag === "input") return `${start} name="${dice.pick(["tags", "tags[0]", "title"])}">`;
    if (tag === "textarea") return `${start} name="tags">served</textarea>`;
    return `${start}>${depth < 3 ? randomTree(dice, freeIds, depth + 1) : ""}</${tag}>`;
  });
  return nodes.join("");
}

/** @returns {(HTMLInputElement | HTMLTextAreaElement)[]} */
function fields() {
  return [...main.querySelectorAll("input"), ...main.querySelectorAll("textarea")];
}

/**
 * Morphs one random tree into another, and says what went wrong.
 * @param {number} seed
 */
async function faultsOf(seed) {
  const dice = new Dice(seed);
  const [a, b] = [randomTree(dice), randomTree(dice)];
  await show("");
  await show(a);
  const elements = new Map([...main.querySelectorAll("[id]")].map((it) => [it.id, it]));
  for (const field of fields()) field.value = `typed in ${field.id || "a field with no id"}`;
  dice.pick(fields())?.focus();
  const focused = document.activeElement;
  await show(b);

  const faults = [];
  const expected = /** @type {Element} */ (main.cloneNode());
  expected.innerHTML = b;
  if (!main.isEqualNode(expected)) faults.push(`the markup is ${main.innerHTML}`);
  for (const element of main.querySelectorAll("[id]")) {
    const old = elements.get(element.id);
    if (old && old !== element) faults.push(`${element.id} has another element`);
  }
  for (const { id, value, defaultValue } of fields()) {
    const allowed = !id
      ? [defaultValue, "typed in a field with no id"]
      : [elements.has(id) ? `typed in ${id}` : defaultValue];
    if (!allowed.includes(value)) faults.push(`"${id}" holds "${value}"`);
  }
  const canHaveFocus = focused?.isConnected && !focused.closest("details:not([open])");
  if (canHaveFocus && focused !== document.activeElement) faults.push("the focus is lost");
  return faults.map((fault) => `seed ${seed}: ${fault}, from ${a} to ${b}`);
}

Object.assign(window, { show, faultsOf });
