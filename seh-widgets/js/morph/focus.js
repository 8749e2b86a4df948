// The updates that move the visitor's attention: focus and dialogs.

import { selfAndWithin } from "../dom.js";
import { commands } from "./updates.js";

commands.focus = ({ elements: [element] }) => {
  if (!element || element === document.activeElement) return;
  if (element instanceof SVGElement) element.focus();
  else HTMLElement.prototype.focus.call(element);
  const isField = element instanceof HTMLInputElement || element instanceof HTMLTextAreaElement;
  // Some types of input have no caret that a script can place.
  if (isField && element.selectionStart !== null) {
    element.setSelectionRange(element.value.length, element.value.length);
  }
};

commands.openDialog = ({ elements }) => {
  for (const dialog of dialogsAt(elements)) if (!dialog.open) dialog.showModal();
};

commands.closeDialog = ({ elements }) => {
  for (const dialog of dialogsAt(elements)) dialog.close();
};

/**
 * Each element that is a dialog, and the first dialog in each other.
 * @param {Element[]} elements
 */
function dialogsAt(elements) {
  return elements
    .map((element) => selfAndWithin(element, "dialog")[0])
    .filter((dialog) => dialog instanceof HTMLDialogElement);
}
