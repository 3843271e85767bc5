// Keys that press a button, wherever the focus is.

import { button, isComposing } from "./dom";

const BUTTONS: Record<string, string> = {
  "mod+enter": "run",
  escape: "stop",
  f7: "step",
  f8: "next",
  "shift+f8": "finish",
  f9: "breakpoint",
  "mod+d": "end",
  "mod+o": "open",
  "mod+s": "save",
};

function nameOf({ key, code, ctrlKey, metaKey, shiftKey, altKey }: KeyboardEvent): string {
  // Caps Lock changes a letter, and another alphabet leaves only its place on the keyboard.
  const name = /^[ -~]+$/.test(key) ? key : code.replace(/^Key/, "");
  const held = [(ctrlKey || metaKey) && "mod", altKey && "alt", shiftKey && "shift"];
  return [...held.filter(Boolean), name.toLowerCase()].join("+");
}

export function listenForShortcuts(): void {
  const press = (event: KeyboardEvent): void => {
    const id = BUTTONS[nameOf(event)];
    if (!id || button(id).disabled || isComposing(event)) return;
    // Escape closes these first.
    if (
      document.querySelector(
        id === "stop" ? "dialog[open], .cm-tooltip-autocomplete, .cm-panel" : "dialog[open]",
      )
    )
      return;
    event.preventDefault();
    event.stopPropagation();
    button(id).click();
  };
  addEventListener("keydown", press, { capture: true });
}
