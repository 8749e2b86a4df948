// The updates that move the visitor's attention: focus and dialogs.

import { selfAndWithin } from "../dom.js";
import { isEditor, putCaretAtEnd } from "../inputs/controls.js";
import { hasUnsentEdits, unsentControls } from "../inputs/unsent.js";
import { commands } from "./updates.js";

commands.focus = ({ elements: [element], sent }) => {
  if (!element || element === document.activeElement || sent.background) return;
  if (element instanceof SVGElement) element.focus();
  else HTMLElement.prototype.focus.call(element);
  putCaretAtEnd(element);
};

commands.openDialog = ({ elements, sent }) => {
  for (const dialog of dialogsAt(elements).filter(({ open }) => !open)) {
    if (sent.background && (isEditor(document.activeElement) || hasUnsentEdits())) {
      // A modal dialog would take the focus from the visitor's work.
      dialog.setAttribute("open", "");
    } else {
      dialog.showModal();
      putCaretAtEnd(document.activeElement);
    }
  }
};

commands.closeDialog = ({ elements, sent }) => {
  const edited = sent.background ? unsentControls() : [];
  for (const dialog of dialogsAt(elements)) {
    if (!edited.some((control) => dialog.contains(control))) dialog.close();
  }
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
