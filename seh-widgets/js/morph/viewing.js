// Puts back what a browser forgets when an element moves: focus, caret, scroll and the top layer.

import { selfAndWithin } from "../dom.js";

/**
 * Runs `change`, which may move the elements at or in `roots`.
 * @param {Iterable<Element>} roots
 * @param {() => void} change
 */
export function keepingView(roots, change) {
  const restorers = [noteTopLayer(), noteFocus(), noteScroll(roots)];
  change();
  for (const restore of restorers) restore();
}

function noteTopLayer() {
  /** @type {HTMLDialogElement[]} */
  const modals = [...document.querySelectorAll("dialog")].filter((it) => it.matches(":modal"));
  const popovers = [...document.querySelectorAll("[popover]")].filter(isOpenPopover);
  return () => {
    for (const dialog of modals) {
      if (!dialog.isConnected || !dialog.open || dialog.matches(":modal")) continue;
      dialog.removeAttribute("open");
      dialog.showModal();
    }
    for (const popover of popovers) {
      const isShowable = popover instanceof HTMLElement && popover.isConnected && popover.popover;
      if (isShowable && !isOpenPopover(popover)) popover.showPopover();
    }
  };
}

/** @param {Element} element */
function isOpenPopover(element) {
  return "popover" in element && element.matches(":popover-open");
}

function noteFocus() {
  const focused = document.activeElement;
  const restoreCaret = noteCaret(focused);
  return () => {
    if (!(focused instanceof HTMLElement || focused instanceof SVGElement)) return;
    if (focused !== document.activeElement) focused.focus({ preventScroll: true });
    restoreCaret();
  };
}

/** @param {Element | null} field */
function noteCaret(field) {
  if (!(field instanceof HTMLInputElement || field instanceof HTMLTextAreaElement)) return () => {};
  const { value, selectionStart: start, selectionEnd: end, selectionDirection } = field;
  return () => {
    if (start === null || field.selectionStart === null) return;
    if (field.value !== value) {
      // After Tab the whole text is selected, for the next key to replace.
      if (start === 0 && end === value.length && field === document.activeElement) field.select();
      return;
    }
    // Setting the caret, even to where it is, would end a composition.
    if (field.selectionStart === start && field.selectionEnd === end) return;
    field.setSelectionRange(start, end, selectionDirection ?? undefined);
  };
}

/** @param {Iterable<Element>} roots */
function noteScroll(roots) {
  const scrolled = [...roots]
    .flatMap((root) => selfAndWithin(root, "*"))
    .filter(isScrolled)
    .map((element) => ({ element, left: element.scrollLeft, top: element.scrollTop }));
  return () => {
    // Any other position is the browser's own, which follows the content that is in view.
    for (const { element, left, top } of scrolled.filter((it) => !isScrolled(it.element))) {
      element.scrollTo({ left, top, behavior: "instant" });
    }
  };
}

/** @param {Element} element */
function isScrolled(element) {
  return element.scrollTop !== 0 || element.scrollLeft !== 0;
}
