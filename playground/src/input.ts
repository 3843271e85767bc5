// A program's input: lines typed while it runs, or a text prepared beforehand.

import { button, field, find, isComposing, part } from "./dom";
import type { Sample } from "./samples";

export class Input {
  private readonly line = field("input");
  private sample: Sample | undefined;

  /** It is given each line that is sent, and whether that ends the input. */
  onsend: (text: string, ends: boolean) => void = () => {};

  /** `changed` is told whether the prepared text is now the person's own work. */
  constructor(changed: (isOwn: boolean) => void) {
    button("send").onclick = () => this.send(`${this.line.value}\n`, false);
    button("end").onclick = () => this.send(this.line.value, true);
    this.line.onkeydown = (event) => {
      if (event.key !== "Enter" || isComposing(event)) return;
      event.preventDefault();
      this.send(`${this.line.value}\n`, false);
    };
    // As on a terminal, whole lines that are pasted go at once, and what follows them waits.
    this.line.oninput = () => {
      const { value } = this.line;
      const end = value.lastIndexOf("\n") + 1;
      if (end > 0) this.send(value.slice(0, end), false, value.slice(end));
    };
    // People type at the output, as they would at a terminal.
    part("output").addEventListener("keydown", ({ key, ctrlKey, metaKey }) => {
      const isTyping = ctrlKey || metaKey ? key.toLowerCase() === "v" : key.length === 1;
      if (isTyping) this.line.focus();
    });

    const prepare = (isOwn: boolean, text = this.prepared): void => {
      if (text !== this.prepared) field("prepared").value = text;
      this.summarise();
      changed(isOwn);
    };
    field("prepared").oninput = () => prepare(true);
    button("sample").onclick = () => prepare(false, this.sample?.input ?? "");
    button("unprepare").onclick = () => prepare(false, "");
  }

  get prepared(): string {
    return field("prepared").value;
  }

  /** For another program, which is or began as this `sample`. */
  reset(prepared: string, sample: Sample | undefined): void {
    [field("prepared").value, this.line.value, this.sample] = [prepared, "", sample];
    find("preparing", HTMLDetailsElement).open = prepared !== "";
    button("sample").hidden = !sample?.input;
    this.summarise();
  }

  setState(state: "closed" | "open" | "awaited"): void {
    for (const control of [this.line, button("send"), button("end")]) {
      control.disabled = state === "closed";
    }
    const awaited = this.sample?.prompt ?? "Type a line, then Enter";
    const prompts = { closed: "Input", open: "You can type ahead", awaited };
    this.line.placeholder = prompts[state];
    part("typing").classList.toggle("awaited", state === "awaited");
    if (state === "awaited") this.line.focus();
  }

  private send(text: string, ends: boolean, rest = ""): void {
    this.line.value = rest;
    this.onsend(text, ends);
  }

  private summarise(): void {
    const count = this.prepared.match(/[^\n]*\n|[^\n]+/g)?.length ?? 0;
    const lines = count === 1 ? "1 line" : `${count} lines`;
    part("prepared-size").textContent = count ? `${lines}, read in place of the keyboard` : "none";
    part("typing").hidden = count > 0;
    button("unprepare").disabled = count === 0;
  }
}
