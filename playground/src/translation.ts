// The C or the Rust beside the source.

import { StreamLanguage, codeFolding, foldEffect, syntaxHighlighting } from "@codemirror/language";
import { c } from "@codemirror/legacy-modes/mode/clike";
import { rust } from "@codemirror/legacy-modes/mode/rust";
import { EditorState } from "@codemirror/state";
import { EditorView, lineNumbers } from "@codemirror/view";
import { classHighlighter } from "@lezer/highlight";
import { announce, button, copy, download, make, part, select } from "./dom";
import { Engine, coalesced } from "./engine";
import { Marks, litLines, pointing, reveal } from "./marks";
import type { Listing, Source } from "./protocol";
import type { Settings } from "./stored";

const LANGUAGES = { c: StreamLanguage.define(c), rust: StreamLanguage.define(rust) };

const folding = codeFolding({
  preparePlaceholder: ({ doc }, { from, to }) =>
    doc.lineAt(to).number - doc.lineAt(from).number + 1,
  placeholderDOM: (_, unfold, lines: number) =>
    Object.assign(make("button", "fold", `Show ${lines} lines of runtime`), { onclick: unfold }),
});

export class Translation {
  private readonly engine = new Engine();
  private readonly lit = new Marks();
  private readonly view = new EditorView({ parent: part("translation") });
  private shown: (Listing & Settings) | null = null;
  private litLine: number | null = null;

  readonly update = coalesced(
    () => this.translate(),
    (error) => this.setStale(`The program could not be translated: ${String(error)}`),
  );

  constructor(
    private readonly source: () => Source,
    private readonly pointed: (line: number | null) => void,
  ) {
    button("copy").onclick = async () =>
      announce(
        (await copy(this.shown?.text ?? ""))
          ? "Copied, with its runtime."
          : "The browser did not allow copying.",
      );
    button("download").onclick = () => this.download();
  }

  get settings(): Settings {
    const language = select("language").value === "rust" ? "rust" : "c";
    return { language, level: Number(select("level").value) };
  }

  set settings({ language, level }: Settings) {
    select("language").value = language;
    select("level").value = String(level);
  }

  /** Lights what a line of Mouse became. */
  light(line: number | null, scroll: boolean): void {
    if (line === this.litLine) return;
    this.litLine = line;
    const lines = (this.shown?.sources ?? []).flatMap((from, index) =>
      line && from === line ? [index + 1] : [],
    );
    this.view.dispatch({ effects: this.lit.set(litLines(this.view, lines)) });
    const [first, ...rest] = lines.map((number) => this.view.state.doc.line(number).from);
    if (scroll && first !== undefined) reveal(this.view, first, rest.at(-1));
  }

  private async translate(): Promise<void> {
    const { language, level } = this.settings;
    const request = { program: this.source(), rust: language === "rust", level };
    const listing = await this.engine.ask("translate", request);
    this.setStale(listing ? "" : "The program has errors, so this is not up to date.");
    if (!listing || listing.text === this.shown?.text) {
      this.shown = listing ? { ...listing, language, level } : this.shown;
      return;
    }
    const { scrollTop } = this.view.scrollDOM;
    [this.shown, this.litLine] = [{ ...listing, language, level }, null];
    const extensions = [
      [LANGUAGES[language], syntaxHighlighting(classHighlighter), lineNumbers(), folding],
      [
        EditorState.readOnly.of(true),
        EditorView.contentAttributes.of({ "aria-label": "Translation", inputmode: "none" }),
      ],
      [this.lit.extension, pointing((line) => this.pointed(this.shown?.sources[line - 1] ?? null))],
    ];
    this.view.setState(EditorState.create({ doc: listing.text, extensions }));
    const { doc } = this.view.state;
    const [start, end] = listing.program;
    const runtime = [
      [1, start],
      [end + 1, doc.lines - 1],
    ] as const;
    const long = runtime.filter(([first, last]) => last - first > 3);
    const effects = long.map(([first, last]) =>
      foldEffect.of({ from: doc.line(first).from, to: doc.line(last).to }),
    );
    this.view.dispatch({ effects });
    this.view.scrollDOM.scrollTop = scrollTop;
  }

  private setStale(why: string): void {
    part("stale").textContent = why;
    part("translation").classList.toggle("stale", why !== "");
    button("copy").disabled = button("download").disabled = why !== "";
  }

  private download(): void {
    if (!this.shown) return;
    download(this.shown.language === "rust" ? "program.rs" : "program.c", this.shown.text);
  }
}
