// Decides which node on the page becomes which node of a render. It changes nothing.
//
// 1. An id pairs two elements, wherever in their widget they are.
// 2. Siblings pair by the ids inside them, then by their landmarks, looks and order.
// 3. A field, dialog or the like that is left over pairs with the only one of its kind.

import { ATTRIBUTE } from "../constants.js";
import { isMessage } from "../messages.js";
import {
  holdsState,
  idOf,
  idsIn,
  isElement,
  isKept,
  kindOf,
  landmarksIn,
  looksOf,
  servedChildren,
  unnumberedKindOf,
} from "./identity.js";

/** @typedef {(node: Node) => string | null} KeyOf A node without a key takes no part. */

export class Pairing {
  /** @type {Map<Node, Node>} For each new node that has one, the old node. */
  oldFor = new Map();
  /** @type {Set<Node>} The old nodes that stay. */
  survivors = new Set();

  /**
   * @param {Node[]} olds
   * @param {Node[]} news
   * @param {string} widget The id of the widget that both are in.
   */
  constructor(olds, news, widget) {
    const widgets = scopes([...olds, ...news], widget, widgetOf);
    this.#pairUnique(descendants(olds), descendants(news), (node) => {
      const id = idOf(node);
      return id && JSON.stringify([widgets.get(node), node.nodeName, id]);
    });
    this.#pairSiblings(olds, news, false);
    this.#pairMoved(olds, news, widget);
  }

  /**
   * @param {Node[]} olds
   * @param {Node[]} news
   * @param {boolean} renumbered Whether these are in a row that has a new place in its list, so
   *   that an index in a field's name may have changed with it.
   */
  #pairSiblings(olds, news, renumbered) {
    this.#pairByContent(olds, news, idsIn);
    const moved = this.#withNewPlace(olds, news);
    this.#pairByContent(olds, news, landmarksIn);

    const rows = keyedRows(olds, news);
    const [oldRest, newRest] = [olds, news].map((nodes) => nodes.filter((it) => !rows.has(it)));
    if (olds.length !== news.length) {
      this.#pairAlike(
        oldRest,
        newRest,
        (node) => node.textContent && kindOf(node) + node.textContent,
      );
    }
    this.#pairAlike(oldRest, newRest, looksOf);
    this.#pairInOrder(oldRest, newRest, kindOf);
    if (renumbered) this.#pairInOrder(oldRest, newRest, unnumberedKindOf);
    // The script that owns an element may have given it an id.
    const newKept = news.filter((node) => isKept(node) && !idOf(node));
    this.#pairInOrder(olds.filter(isKept), newKept, (node) => node.nodeName);

    for (const node of news) {
      this.#pairChildren(node, moved.has(node) || (renumbered && !widgetOf(node)));
    }
  }

  /**
   * @param {Node} node A new node.
   * @param {boolean} renumbered
   */
  #pairChildren(node, renumbered) {
    const old = this.oldFor.get(node);
    if (!node.hasChildNodes() || (isKept(node) && (!old || isKept(old)))) return;
    this.#pairSiblings(old ? servedChildren(old) : [], [...node.childNodes], renumbered);
  }

  /**
   * Pairs the siblings that share the most marks. A mark that several have says nothing.
   * @param {Node[]} olds
   * @param {Node[]} news
   * @param {(node: Node) => string[]} marksIn
   */
  #pairByContent(olds, news, marksIn) {
    if (olds.length < 2 && news.length < 2) return;
    const oldOwners = owners(olds, marksIn);
    /** @type {Map<Node, Map<Node, number>>} */
    const votes = new Map();
    for (const [mark, node] of owners(news, marksIn)) {
      const old = oldOwners.get(mark);
      if (!old || !node) continue;
      const tally = votes.get(node) ?? new Map();
      votes.set(node, tally.set(old, (tally.get(old) ?? 0) + 1));
    }
    const candidates = [...votes].flatMap(([node, tally]) =>
      [...tally].map(([old, count]) => ({ old, node, count })),
    );
    for (const { old, node } of candidates.sort((a, b) => b.count - a.count)) {
      if (this.#isFree(old) && this.#isFree(node) && kindOf(old) === kindOf(node)) {
        this.#pair(old, node);
      }
    }
  }

  /**
   * Pairs the elements that look as they did, among others that came or went. If the same looks
   * only changed places, as when a highlight moves, order is the better guide.
   * @param {Node[]} olds
   * @param {Node[]} news
   * @param {KeyOf} keyOf
   */
  #pairAlike(olds, news, keyOf) {
    const [oldFree, newFree] = [olds, news].map((nodes) =>
      nodes.filter((node) => isElement(node) && this.#isFree(node)),
    );
    if (!oldFree.length || !newFree.length) return;
    const all = groups(oldFree, newFree, keyOf);
    const even = all.filter(([before, after]) => before.length === after.length);
    if (even.length < all.length) for (const group of even) this.#pairGroup(...group);
  }

  /**
   * @param {Node[]} olds
   * @param {Node[]} news
   * @param {KeyOf} keyOf
   */
  #pairInOrder(olds, news, keyOf) {
    const freeKeyOf = (/** @type {Node} */ node) => (this.#isFree(node) ? keyOf(node) : null);
    for (const group of groups(olds, news, freeKeyOf)) this.#pairGroup(...group);
  }

  /**
   * @param {Node[]} olds
   * @param {Node[]} news
   * @param {KeyOf} keyOf
   */
  #pairUnique(olds, news, keyOf) {
    for (const [before, after] of groups(olds, news, keyOf)) {
      const isUnique = before.length === 1 && after.length === 1;
      if (isUnique && this.#isFree(before[0]) && this.#isFree(after[0])) {
        this.#pair(before[0], after[0]);
      }
    }
  }

  /**
   * An element that holds state may gain a wrapper, but never leaves its form or an element with an id.
   * @param {Node[]} olds
   * @param {Node[]} news
   * @param {string} widget
   */
  #pairMoved(olds, news, widget) {
    const isNewWrapper = (/** @type {Node} */ node) => !this.oldFor.has(node) && !widgetOf(node);
    /** @type {KeyOf} */
    const formOf = (node) => (node instanceof HTMLFormElement ? kindOf(node) : null);
    const forms = scopes([...olds, ...news], "", formOf);
    const places = new Map([
      ...scopes(olds, widget, idOf),
      ...scopes(news, widget, (node) => (isNewWrapper(node) ? null : idOf(node))),
    ]);
    const [before, after] = [olds, news].map((nodes) => descendants(nodes).filter(holdsState));
    const leftOver = after.filter((node) => this.#isFree(node));
    this.#pairUnique(before, after, (node) =>
      JSON.stringify([places.get(node), forms.get(node), kindOf(node)]),
    );
    for (const node of leftOver) if (!this.#isFree(node)) this.#pairChildren(node, false);
  }

  /**
   * The paired nodes that have another index among the siblings with their tag.
   * @param {Node[]} olds
   * @param {Node[]} news
   */
  #withNewPlace(olds, news) {
    const lists = groups(olds, news, (node) => node.nodeName);
    return new Set(
      lists.flatMap(([before, after]) =>
        after.filter(
          (node, index) => !this.#isFree(node) && this.oldFor.get(node) !== before[index],
        ),
      ),
    );
  }

  /**
   * @param {Node[]} olds
   * @param {Node[]} news
   */
  #pairGroup(olds, news) {
    news.slice(0, olds.length).forEach((node, index) => this.#pair(olds[index], node));
  }

  /**
   * @param {Node} old
   * @param {Node} node
   */
  #pair(old, node) {
    this.oldFor.set(node, old);
    this.survivors.add(old);
  }

  /** @param {Node} node */
  #isFree(node) {
    return !this.oldFor.has(node) && !this.survivors.has(node);
  }
}

/** @type {KeyOf} */
function widgetOf(node) {
  return isElement(node) ? node.getAttribute(ATTRIBUTE.widget) : null;
}

/**
 * The old nodes and the new nodes of each key.
 * @param {Node[]} olds
 * @param {Node[]} news
 * @param {KeyOf} keyOf
 */
function groups(olds, news, keyOf) {
  /** @type {Map<string, [Node[], Node[]]>} */
  const found = new Map();
  [olds, news].forEach((nodes, side) => {
    for (const node of nodes) {
      const key = keyOf(node);
      if (!key) continue;
      const group = found.get(key) ?? [[], []];
      group[side].push(node);
      found.set(key, group);
    }
  });
  return [...found.values()];
}

/**
 * For each mark, the node that has it, or `null` if several do.
 * @param {Node[]} nodes
 * @param {(node: Node) => string[]} marksIn
 */
function owners(nodes, marksIn) {
  /** @type {Map<string, Node | null>} */
  const found = new Map();
  for (const node of nodes) {
    for (const mark of new Set(marksIn(node))) found.set(mark, found.has(mark) ? null : node);
  }
  return found;
}

/**
 * Namesakes that the ids inside them tell apart. One whose ids are gone is gone with them.
 * @param {Node[]} olds
 * @param {Node[]} news
 */
function keyedRows(olds, news) {
  if (olds.length < 2 && news.length < 2) return new Set();
  const lists = groups(olds, news, (node) =>
    idOf(node) || !idsIn(node).length ? null : kindOf(node),
  );
  return new Set(lists.filter((sides) => sides.some((rows) => rows.length > 1)).flat(2));
}

/**
 * For each element at or in `nodes`, the name of the nearest element around it that has one.
 * @param {Iterable<Node>} nodes
 * @param {string} outer
 * @param {KeyOf} nameOf
 * @param {Map<Node, string>} found
 */
function scopes(nodes, outer, nameOf, found = new Map()) {
  for (const node of nodes) {
    if (!isElement(node) || isMessage(node)) continue;
    const scope = nameOf(node) ?? outer;
    found.set(node, scope);
    if (!isKept(node)) scopes(node.childNodes, scope, nameOf, found);
  }
  return found;
}

/**
 * The elements at or in `nodes`, but for the content of kept ones.
 * @param {Node[]} nodes
 */
function descendants(nodes) {
  return [...scopes(nodes, "", () => null).keys()];
}
