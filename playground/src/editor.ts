// The Mouse source: its colours, faults and hovers all come from the library.

import { defaultKeymap, history, historyKeymap } from "@codemirror/commands";
import { lintKeymap, setDiagnostics } from "@codemirror/lint";
import { EditorState, type Extension } from "@codemirror/state";
import {
  Decoration,
  EditorView,
  type Tooltip,
  hoverTooltip,
  keymap,
  placeholder,
} from "@codemirror/view";
import { brackets, pairBrackets } from "./brackets";
import {
  breakpointLines,
  breakpoints,
  breakpointsOn,
  toggleBreakpoint,
  togglesBreakpoint,
} from "./breakpoints";
import { wordCompletion } from "./completion";
import { announce, inline, make, part, select } from "./dom";
import { type Engine, coalesced } from "./engine";
import { listFaults, toDiagnostic } from "./faults";
import { Marks, litLines, pointing, reveal } from "./marks";
import type { Analysis, Place, Source } from "./protocol";
import type { Work } from "./stored";

/** The page has its own use for these. */
const PAGE_KEYS = ["Mod-Enter", "Escape", "F8"];

export interface Listeners {
  edited(): void;
  /** A breakpoint has been set or cleared. */
  marked(): void;
  analysed(dialect: string): void;
  pointed(line: number): void;
}

export class Editor {
  private readonly colours = new Marks();
  private readonly lit = new Marks();
  private readonly next = new Marks();
  private readonly view = new EditorView({ parent: part("editor") });
  private readonly extensions: Extension;
  /** Each program keeps its own history and breakpoints, so undoing cannot reach another's text. */
  private readonly putAside = new Map<string, EditorState>();
  private analysis: Analysis | null = null;

  readonly check = coalesced(
    () => this.analyse(),
    (error) => announce(`The program could not be checked: ${String(error)}`),
  );

  constructor(
    private readonly engine: Engine,
    private readonly listeners: Listeners,
  ) {
    const keys = [...defaultKeymap, ...historyKeymap, ...lintKeymap];
    this.extensions = [
      [history(), breakpoints, brackets, EditorView.lineWrapping],
      wordCompletion(engine, () => this.source),
      keymap.of(keys.filter(({ key = "" }) => !PAGE_KEYS.includes(key))),
      EditorState.languageData.of(() => [
        { commentTokens: { line: this.analysis?.commentMarker ?? "~" } },
      ]),
      [this.colours, this.lit, this.next].map((marks) => marks.extension),
      pointing((line) => listeners.pointed(line)),
      hoverTooltip((_, at) => this.hover(at)),
      placeholder("Type or paste a Mouse program, or drop a file here."),
      EditorView.contentAttributes.of({ "aria-label": "Mouse program" }),
      EditorView.updateListener.of(({ docChanged }) => docChanged && listeners.edited()),
      EditorView.updateListener.of((update) => togglesBreakpoint(update) && listeners.marked()),
    ];
    this.view.setState(this.stateOf("", []));
  }

  get source(): Source {
    return { text: this.view.state.doc.toString(), dialect: select("dialect").value || null };
  }

  /** Changes from the program with one key to that with another. It does not count as an edit. */
  switch(from: string, to: string, { text, dialect, breakpoints }: Work): void {
    this.putAside.set(from, this.view.state);
    const known = this.putAside.get(to);
    const isCurrent = from !== to && known?.doc.toString() === text;
    select("dialect").value = dialect ?? "";
    this.view.setState(isCurrent ? known : this.stateOf(text, breakpoints));
    this.view.scrollDOM.scrollTop = 0;
  }

  get breakpoints(): number[] {
    return [...new Set(breakpointLines(this.view))];
  }

  toggleBreakpoint(): void {
    toggleBreakpoint(this.view);
  }

  focus(): void {
    this.view.focus();
  }

  goTo(place: Place): void {
    this.view.dispatch({ selection: { anchor: this.offsetOf(place) }, scrollIntoView: true });
    this.view.focus();
  }

  light(line: number | null): void {
    this.view.dispatch({ effects: this.lit.set(litLines(this.view, line ? [line] : [])) });
  }

  /** Marks the operator that is about to run, or that has failed with this `error`. */
  mark(place: Place | null, error: string | null = null): void {
    if (!place) return this.view.dispatch({ effects: this.next.set(Decoration.none) });
    const from = this.offsetOf(place);
    const line = this.view.state.doc.lineAt(from);
    const token = this.analysis?.tokens.find(([start, end]) => start <= from && from < end);
    const to = Math.min(token?.[1] ?? from + 1, line.to);
    const look: Record<string, string> = error
      ? { class: "failed-line", "data-error": error }
      : { class: "next-line" };
    const marks = [Decoration.line({ attributes: look }).range(line.from)];
    if (from < to)
      marks.push(Decoration.mark({ class: error ? "failed" : "next" }).range(from, to));
    this.view.dispatch({ effects: this.next.set(Decoration.set(marks, true)) });
    reveal(this.view, from);
  }

  /** The operator at a place, and the paragraphs of its hover. */
  async explain(place: Place): Promise<string[]> {
    const { source } = this;
    const found = await this.engine.ask("hover", { program: source, at: this.offsetOf(place) });
    if (!found) return [];
    return [source.text.slice(found.from, found.to), ...found.markdown.split("\n\n")];
  }

  private stateOf(doc: string, marked: number[]): EditorState {
    return EditorState.create({ doc, extensions: [this.extensions, breakpointsOn(marked)] });
  }

  private offsetOf(place: Place): number {
    const { doc } = this.view.state;
    const line = doc.line(Math.min(place.line, doc.lines));
    return line.from + [...line.text].slice(0, place.column - 1).join("").length;
  }

  private async analyse(): Promise<void> {
    const doc = this.view.state.doc;
    const analysis = await this.engine.ask("analyse", { program: this.source });
    if (doc !== this.view.state.doc) return;
    this.analysis = analysis;
    const tokens = analysis.tokens.filter(([from, to]) => from < to);
    const colours = tokens.map(([from, to, kind]) =>
      Decoration.mark({ class: `tok-${kind}` }).range(from, to),
    );
    this.view.dispatch(setDiagnostics(this.view.state, analysis.diagnostics.map(toDiagnostic)), {
      effects: [this.colours.set(Decoration.set(colours, true)), pairBrackets(doc, tokens)],
    });
    listFaults(this.view, analysis);
    this.listeners.analysed(analysis.dialect);
  }

  private async hover(at: number): Promise<Tooltip | null> {
    const found = await this.engine.ask("hover", { program: this.source, at });
    if (!found) return null;
    const lines = found.markdown.split("\n").filter(Boolean);
    const dom = make("div", "hover", ...lines.map((line) => make("p", "", ...inline(line))));
    return { pos: found.from, end: found.to, above: true, create: () => ({ dom }) };
  }
}
