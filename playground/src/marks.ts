// What both editors share.

import { type Extension, StateEffect, StateField } from "@codemirror/state";
import { Decoration, type DecorationSet, EditorView } from "@codemirror/view";

/** Decorations that are replaced as a whole, and move with the text until then. */
export class Marks {
  private readonly effect = StateEffect.define<DecorationSet>();

  readonly extension: Extension = StateField.define<DecorationSet>({
    create: () => Decoration.none,
    update: (marks, { changes, effects }) =>
      effects.findLast((each): each is StateEffect<DecorationSet> => each.is(this.effect))?.value ??
      marks.map(changes),
    provide: (field) => EditorView.decorations.from(field),
  });

  set(marks: DecorationSet): StateEffect<DecorationSet> {
    return this.effect.of(marks);
  }
}

const lit = Decoration.line({ class: "lit" });

/** Lines are counted from 1. */
export function litLines({ state: { doc } }: EditorView, lines: number[]): DecorationSet {
  const present = lines.filter((line) => line <= doc.lines);
  return Decoration.set(present.map((line) => lit.range(doc.line(line).from)));
}

/** Reports the line under the pointer or, when there is none, the line of the cursor. */
export function pointing(report: (line: number) => void): Extension {
  const atCursor = ({ state }: EditorView): void =>
    report(state.doc.lineAt(state.selection.main.head).number);
  return [
    EditorView.domEventHandlers({
      mousemove: ({ clientX: x, clientY: y }, view) =>
        report(view.state.doc.lineAt(view.posAtCoords({ x, y }, false)).number),
      mouseleave: (_, view) => (view.hasFocus ? atCursor(view) : report(0)),
    }),
    EditorView.updateListener.of(({ selectionSet, view }) => {
      if (selectionSet && view.hasFocus) atCursor(view);
    }),
  ];
}

/**
 * Brings a stretch into sight, or as much of its start as fits. It scrolls the editor alone, where
 * CodeMirror's own way would move the page too.
 */
export function reveal(view: EditorView, from: number, to = from): void {
  const { scrollDOM } = view;
  const [{ top }, { bottom }] = [view.lineBlockAt(from), view.lineBlockAt(to)];
  if (top < scrollDOM.scrollTop || bottom > scrollDOM.scrollTop + scrollDOM.clientHeight - 20) {
    scrollDOM.scrollTop = top - Math.max(0, scrollDOM.clientHeight - (bottom - top)) / 3;
  }
}
