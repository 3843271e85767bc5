// What a program has printed, with what was typed to it.

import { make, part } from "./dom";

/** More would make the page slow. The oldest goes first. */
const MOST_CHARACTERS = 100_000;
const MOST_PIECES = 2000;

export type Kind = "printed" | "typed" | "error";

export class Output {
  private readonly element = part("output");
  private length = 0;

  clear(isCut = false): void {
    this.element.replaceChildren();
    this.length = 0;
    part("cut").hidden = !isCut;
  }

  add(kind: Kind, text: string): void {
    if (!text) return;
    const { element } = this;
    const follows = element.scrollTop + element.clientHeight > element.scrollHeight - 30;
    element.append(make("span", kind, text));
    this.length += text.length;
    while (this.length > MOST_CHARACTERS || element.childElementCount > MOST_PIECES) {
      this.length -= element.firstChild?.textContent?.length ?? this.length;
      element.firstChild?.remove();
      part("cut").hidden = false;
    }
    if (follows) element.scrollTop = element.scrollHeight;
  }
}
