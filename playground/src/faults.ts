// The library's errors and warnings, in the editor and in a list below it.

import type { Diagnostic } from "@codemirror/lint";
import type { EditorView } from "@codemirror/view";
import { inline, make, makeButton, part, select } from "./dom";
import type { Analysis, Fault } from "./protocol";

const MOST_LISTED = 20;

export function listFaults(view: EditorView, { dialect, reason, diagnostics }: Analysis): void {
  const why = select("dialect").value ? "as chosen above" : reason && `because ${reason}`;
  part("reason").textContent = why && `Dialect ${dialect}, ${why}.`.replaceAll("`", "");
  const items = diagnostics.slice(0, MOST_LISTED).map((fault) => {
    const go = (): void => {
      const anchor = Math.min(fault.from, view.state.doc.length);
      view.dispatch({ selection: { anchor }, scrollIntoView: true });
      view.focus();
    };
    const { line, severity } = fault;
    return make("li", "", makeButton(severity, go, `${line}: ${severity}: `, ...describe(fault)));
  });
  part("faults").replaceChildren(...items);
}

/** Where the command line has an option, the page has a menu. */
function describe({ message, hint }: Fault): (Node | string)[] {
  const advice = hint
    ?.replace(
      /(?:pass|choose that dialect with) `--dialect ([\w-]+)`(?: or the extension \.\w+)?/,
      "set Dialect to $1",
    )
    .replace(/ or `--dialect ([\w-]+)`/g, " or $1")
    .replace(/`--dialect ([\w-]+)`/g, "dialect $1");
  return inline((advice ? `${message}; ${advice}` : message).replaceAll("\\", "\\\\"));
}

export function toDiagnostic(fault: Fault): Diagnostic {
  const { from, to, severity, message } = fault;
  const actions = fault.fixes.map((fix) => ({
    name: fix.title.replaceAll("`", ""),
    // The fault may have moved since. A fix elsewhere is at the top of the text, which has not.
    apply(view: EditorView, now: number): void {
      const shift = fix.from >= from && fix.to <= to ? now - from : 0;
      view.dispatch({
        changes: { from: fix.from + shift, to: fix.to + shift, insert: fix.insert },
      });
    },
  }));
  const renderMessage = (): Node => make("span", "", ...describe(fault));
  return {
    from,
    to,
    message,
    renderMessage,
    actions,
    severity: severity === "note" ? "info" : severity,
  };
}
