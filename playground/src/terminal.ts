// What a program has printed, with what was typed to it, on a terminal. Its trace is kept apart.

import { FitAddon } from "@xterm/addon-fit";
import { Terminal as Xterm } from "@xterm/xterm";
import { announce, button, copy, part } from "./dom";
import type { Piece } from "./protocol";

const MOST_LINES = 5000;
const MOST_TRACE = 50_000;
/** The terminal lets the page breathe between writes, but not during one. */
const CHUNK = /[^]{1,8192}/gu;
/** Abandons an escape sequence that was left half written. */
const CANCEL = "\x18";
const [RESET, BOLD, NOT_BOLD] = ["\x1bc", "\x1b[1m", "\x1b[22m"];
const [LINK_CODE, CLIPBOARD_CODE] = [8, 52];

export class Terminal {
  private readonly xterm: Xterm;

  constructor() {
    const { fontFamily, fontSize, color, backgroundColor } = getComputedStyle(part("output"));
    this.xterm = new Xterm({
      fontFamily,
      fontSize: parseFloat(fontSize),
      theme: { foreground: color, background: backgroundColor, selectionBackground: "#7db2ff66" },
      convertEol: true,
      scrollback: MOST_LINES,
      disableStdin: true,
      cursorInactiveStyle: "none",
      screenReaderMode: true,
      logLevel: "off",
    });
    // A program may come from a stranger's link.
    for (const code of [LINK_CODE, CLIPBOARD_CODE]) {
      this.xterm.parser.registerOscHandler(code, () => true);
    }
    // Keys are the page's, so that Tab leaves and the shortcuts work.
    this.xterm.attachCustomKeyEventHandler(() => false);
    const fitter = new FitAddon();
    this.xterm.loadAddon(fitter);
    this.xterm.open(part("screen"));
    this.xterm.textarea?.setAttribute("aria-label", "Output");
    this.xterm.textarea?.setAttribute("inputmode", "none");
    new ResizeObserver(() => fitter.fit()).observe(part("screen"));
    button("copy-output").onclick = async () =>
      announce(
        (await copy(await this.text()))
          ? "Copied the output."
          : "The browser did not allow copying.",
      );
  }

  clear(): void {
    this.xterm.write(CANCEL + RESET, () => (part("cut").hidden = true));
    part("trace").textContent = "";
    part("tracing").hidden = true;
  }

  /** Resolves when the terminal is ready for more. */
  async show(pieces: Piece[]): Promise<void> {
    const text = pieces.map(toCodes).join("");
    for (const chunk of text.match(CHUNK) ?? []) this.xterm.write(chunk);
    // A hidden tab has slow timers, so only a flood waits for one.
    if (text.length < 1000) return;
    await this.drained();
    const isFull = this.xterm.buffer.normal.baseY >= MOST_LINES;
    if (isFull || pieces.some(({ isCut }) => isCut)) part("cut").hidden = false;
  }

  trace({ text, isCut }: Piece): void {
    if (!text) return;
    const pane = part("trace");
    const whole = (isCut ? "" : pane.textContent) + text;
    const start = whole.length > MOST_TRACE ? whole.indexOf("\n", whole.length - MOST_TRACE) : 0;
    pane.textContent = (start ? "…" : "") + whole.slice(start).replace(/^program\.mse:/gm, "");
    part("tracing").hidden = false;
    pane.scrollTop = pane.scrollHeight;
  }

  drained(): Promise<void> {
    return new Promise((resolve) => this.xterm.write("", resolve));
  }

  /** What it shows, with wrapped lines joined again. */
  private async text(): Promise<string> {
    await this.drained();
    const { active } = this.xterm.buffer;
    const lines = Array.from({ length: active.length }, (_, index) => active.getLine(index));
    const joined = lines.map(
      (line) => (line?.isWrapped ? "" : "\n") + line?.translateToString(true),
    );
    return joined.join("").replace(/^\n|\n+$/g, "");
  }
}

function toCodes({ text, isTyped, isCut }: Piece): string {
  if (!isTyped) return isCut ? CANCEL + text : text;
  // An echo is only text, whatever codes were typed.
  return `${BOLD}${text.replace(/[^\P{Cc}\t]/gu, "")}${NOT_BOLD}\n`;
}
