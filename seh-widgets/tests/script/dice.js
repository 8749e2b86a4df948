// Seeded chance, for tests in Node.js and in browsers.

/** A linear congruential generator, so that a seed always gives the same trees. */
export class Dice {
  /** @param {number} seed */
  constructor(seed) {
    this.state = Math.imul(seed, 0x9e3779b9) >>> 0;
  }

  /** @param {number} sides */
  roll(sides) {
    this.state = (Math.imul(this.state, 1664525) + 1013904223) >>> 0;
    return Math.floor((this.state / 2 ** 32) * sides);
  }

  /**
   * @template Item
   * @param {Item[]} items
   */
  pick(items) {
    return items[this.roll(items.length)];
  }
}
