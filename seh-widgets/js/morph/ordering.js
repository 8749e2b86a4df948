// Puts children in order with the fewest moves, since a node that moves may lose its state.

import { invoke, move } from "../dom.js";

/**
 * Makes `wanted` follow `previous` in `parent`. Other children stay between them, for the caller
 * to move or remove.
 * @param {Node} parent
 * @param {Node | null} previous `null` for the start of `parent`.
 * @param {Node[]} present The children that are there now.
 * @param {Node[]} wanted
 */
export function arrange(parent, previous, present, wanted) {
  const isWanted = new Set(wanted);
  const unwanted = new Set(present.filter((node) => !isWanted.has(node)));
  const still = stillElements(present, wanted);
  let place = previous ? previous.nextSibling : parent.firstChild;
  for (const node of wanted) {
    while (place && unwanted.has(place)) place = place.nextSibling;
    if (node === place || still.has(node)) place = node.nextSibling;
    else move(parent, node, place);
  }
}

/**
 * The most elements that are in order already. The one with the focus is always among them.
 * @param {Node[]} present
 * @param {Node[]} wanted
 * @returns {Set<Node>}
 */
function stillElements(present, wanted) {
  const indexes = new Map(present.map((node, index) => [node, index]));
  const indexOf = (/** @type {Node} */ node) => indexes.get(node) ?? -1;
  const elements = wanted.filter((node) => node instanceof Element).filter((it) => indexes.has(it));
  const focused = elements.findIndex((it) => invoke(it, "contains", document.activeElement));
  const candidates = elements.filter(
    (element, at) => focused < 0 || at < focused === indexOf(element) < indexOf(elements[focused]),
  );
  return new Set(longestRising(candidates.map(indexOf)).map((index) => present[index]));
}

/**
 * A longest increasing subsequence of distinct numbers, last first.
 * @param {number[]} numbers
 */
export function longestRising(numbers) {
  /** @type {number[]} For each length, the least number that ends a subsequence so long. */
  const ends = [];
  /** @type {Map<number, number | undefined>} */
  const before = new Map();
  for (const number of numbers) {
    let [low, high] = [0, ends.length];
    while (low < high) {
      const middle = (low + high) >> 1;
      if (ends[middle] < number) low = middle + 1;
      else high = middle;
    }
    before.set(number, ends[low - 1]);
    ends[low] = number;
  }
  const longest = [];
  for (let last = ends.at(-1); last !== undefined; last = before.get(last)) longest.push(last);
  return longest;
}
