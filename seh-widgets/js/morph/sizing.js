// The size to which the visitor drags an element. The browser holds it in the `style` attribute.

/** @typedef {{ width: string, height: string }} Size */

/** @type {WeakMap<Element, Size>} The size in the last render, for elements that may be dragged. */
const servedSizes = new WeakMap();

/**
 * @param {HTMLElement} element
 * @returns {Size}
 */
function sizeOf({ style }) {
  return { width: style.width, height: style.height };
}

document.addEventListener(
  "pointerdown",
  ({ target }) => {
    if (!(target instanceof HTMLElement) || servedSizes.has(target)) return;
    if (getComputedStyle(target).resize !== "none") servedSizes.set(target, sizeOf(target));
  },
  true,
);

/**
 * Runs `copy`, which gives `old` the attributes of `next`. A dragged size stays, unless the
 * server's size differs from that of its last render.
 * @param {Element} old
 * @param {Element} next
 * @param {() => void} copy
 */
export function keepingSize(old, next, copy) {
  const mayBeDragged = servedSizes.has(old) || old instanceof HTMLTextAreaElement;
  if (!(mayBeDragged && old instanceof HTMLElement && next instanceof HTMLElement)) return copy();
  const [shown, now] = [sizeOf(old), sizeOf(next)];
  const before = servedSizes.get(old);
  copy();
  for (const side of /** @type {const} */ (["width", "height"])) {
    const isUnchanged = now[side] === (before?.[side] ?? "");
    if (isUnchanged && shown[side] !== now[side]) old.style[side] = shown[side];
  }
  servedSizes.set(old, now);
}
