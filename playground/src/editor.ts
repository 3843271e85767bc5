// The Mouse source: its colours, faults and hovers all come from the library.

import { defaultKeymap, history, historyKeymap, isolateHistory } from "@codemirror/commands";
import { type Diagnostic, lintKeymap, setDiagnostics } from "@codemirror/lint";
import { Decoration, EditorView, type Tooltip, hoverTooltip, keymap } from "@codemirror/view";
import { breakpointLines, breakpoints, toggleBreakpoint } from "./breakpoints";
import { announce, make, part, select } from "./dom";
import { Engine, coalesced } from "./engine";
import { Marks, litLines, pointing, reveal } from "./marks";
import type { Analysis, Fault, Place, Source } from "./protocol";

const MOST_LISTED = 20;

export interface Listeners {
  changed(): void;
  pointed(line: number): void;
}

export class Editor {
  private readonly engine = new Engine();
  private readonly colours = new Marks();
  private readonly lit = new Marks();
  private readonly next = new Marks();
  private readonly view: EditorView;

  constructor(listeners: Listeners) {
    const analyse = coalesced(
      () => this.analyse(),
      (error) => announce(`The program could not be checked: ${String(error)}`),
    );
    const changed = (): void => {
      analyse();
      listeners.changed();
    };
    select("dialect").onchange = changed;
    this.view = new EditorView({
      parent: part("editor"),
      extensions: [
        history(),
        breakpoints,
        EditorView.lineWrapping,
        // The page has its own use for this key.
        keymap.of([
          { key: "Mod-Enter", run: () => true },
          ...defaultKeymap,
          ...historyKeymap,
          ...lintKeymap,
        ]),
        [this.colours, this.lit, this.next].map((marks) => marks.extension),
        pointing((line) => listeners.pointed(line)),
        hoverTooltip((_, at) => this.hover(at)),
        EditorView.contentAttributes.of({ "aria-label": "Mouse program" }),
        EditorView.updateListener.of(({ docChanged }) => docChanged && changed()),
      ],
    });
  }

  get source(): Source {
    return { text: this.view.state.doc.toString(), dialect: select("dialect").value || null };
  }

  /** It can be undone. */
  set source({ text, dialect }: Source) {
    select("dialect").value = dialect ?? "";
    this.breakpoints.forEach((line) =>
      toggleBreakpoint(this.view, this.view.state.doc.line(line).from),
    );
    const changes = { from: 0, to: this.view.state.doc.length, insert: text };
    const annotations = isolateHistory.of("full");
    this.view.dispatch({ changes, annotations, selection: { anchor: 0 }, scrollIntoView: true });
    select("dialect").dispatchEvent(new Event("change"));
  }

  get breakpoints(): number[] {
    return [...new Set(breakpointLines(this.view))];
  }

  toggleBreakpoint(): void {
    toggleBreakpoint(this.view);
  }

  light(line: number | null): void {
    this.view.dispatch({ effects: this.lit.set(litLines(this.view, line ? [line] : [])) });
  }

  /** Marks the operator that is about to run. */
  showNext(place: Place | null): void {
    if (!place || place.line > this.view.state.doc.lines) {
      return this.view.dispatch({ effects: this.next.set(Decoration.none) });
    }
    const line = this.view.state.doc.line(place.line);
    const from = line.from + [...line.text].slice(0, place.column - 1).join("").length;
    const marks = [Decoration.line({ class: "next-line" }).range(line.from)];
    if (from < line.to) marks.push(Decoration.mark({ class: "next" }).range(from, from + 1));
    this.view.dispatch({ effects: this.next.set(Decoration.set(marks, true)) });
    reveal(this.view, from);
  }

  /** Whether the guess for `text` would be this dialect, with no note about it. */
  async guesses({ text, dialect }: Source): Promise<boolean> {
    const found = await this.engine.ask("analyse", { program: { text, dialect: null } });
    return found.dialect === dialect && found.diagnostics.length === 0;
  }

  private async analyse(): Promise<void> {
    const doc = this.view.state.doc;
    const analysis = await this.engine.ask("analyse", { program: this.source });
    if (doc !== this.view.state.doc) return;
    const tokens = analysis.tokens.filter(([from, to]) => from < to);
    const colours = tokens.map(([from, to, kind]) =>
      Decoration.mark({ class: `tok-${kind}` }).range(from, to),
    );
    this.view.dispatch(setDiagnostics(this.view.state, analysis.diagnostics.map(toDiagnostic)), {
      effects: this.colours.set(Decoration.set(colours, true)),
    });
    this.report(analysis);
  }

  private report({ dialect, reason, diagnostics }: Analysis): void {
    part("reason").textContent = reason
      ? `Dialect ${dialect}, because ${reason}.`.replaceAll("`", "")
      : "";
    const items = diagnostics.slice(0, MOST_LISTED).map((fault) => {
      const link = make(
        "button",
        fault.severity,
        `${fault.line}: ${fault.severity}: `,
        ...inline(describe(fault)),
      );
      link.onclick = () => {
        const anchor = Math.min(fault.from, this.view.state.doc.length);
        this.view.dispatch({ selection: { anchor }, scrollIntoView: true });
        this.view.focus();
      };
      return make("li", "", link);
    });
    part("faults").replaceChildren(...items);
  }

  private async hover(at: number): Promise<Tooltip | null> {
    const found = await this.engine.ask("hover", { program: this.source, at });
    if (!found) return null;
    const lines = found.markdown.split("\n").filter(Boolean);
    const dom = make("div", "hover", ...lines.map((line) => make("p", "", ...inline(line))));
    return { pos: found.from, end: found.to, above: true, create: () => ({ dom }) };
  }
}

function describe({ message, hint }: Fault): string {
  return (hint ? `${message}; ${hint}` : message).replaceAll("\\", "\\\\");
}

function toDiagnostic(fault: Fault): Diagnostic {
  const { from, to, severity, message } = fault;
  const actions = fault.fixes.map((fix) => ({
    name: fix.title.replaceAll("`", ""),
    // The fault may have moved since. A fix elsewhere is at the top of the text, which has not.
    apply(view: EditorView, now: number): void {
      const shift = fix.from === from && fix.to === to ? now - from : 0;
      view.dispatch({
        changes: { from: fix.from + shift, to: fix.to + shift, insert: fix.insert },
      });
    },
  }));
  const renderMessage = (): Node => make("span", "", ...inline(describe(fault)));
  return {
    from,
    to,
    message,
    renderMessage,
    actions,
    severity: severity === "note" ? "info" : severity,
  };
}

/** Of Markdown, the library uses only code spans and backslashes. */
function inline(markdown: string): (Node | string)[] {
  const pieces = markdown.match(/\\.|`[^`]+`|[^\\`]+|./g) ?? [];
  return pieces.map((piece) =>
    piece.length > 2 && piece.startsWith("`")
      ? make("code", "", piece.slice(1, -1).replaceAll("\\\\", "\\"))
      : piece.replace(/^\\(?=.)/, ""),
  );
}
