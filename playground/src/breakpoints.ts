// Breakpoints, which stay with their lines as the text is edited.

import { type Extension, RangeSet, StateEffect, StateField } from "@codemirror/state";
import { type EditorView, GutterMarker, gutter, lineNumbers } from "@codemirror/view";
import { make } from "./dom";

const dot = new (class extends GutterMarker {
  override toDOM = (): Node => make("span", "breakpoint", "●");
})();

/** Takes the start of a line. */
const toggled = StateEffect.define<number>();

const field = StateField.define<RangeSet<GutterMarker>>({
  create: () => RangeSet.empty as RangeSet<GutterMarker>,
  update(old, { changes, effects, newDoc }) {
    let dots = old.map(changes);
    for (const effect of effects) {
      if (!effect.is(toggled)) continue;
      const others = dots.update({ filter: (at) => newDoc.lineAt(at).from !== effect.value });
      dots = others.size < dots.size ? others : dots.update({ add: [dot.range(effect.value)] });
    }
    return dots;
  },
});

export function toggleBreakpoint(view: EditorView, at = view.state.selection.main.head): boolean {
  view.dispatch({ effects: toggled.of(view.state.doc.lineAt(at).from) });
  return true;
}

export function breakpointLines({ state }: EditorView): number[] {
  const lines = [];
  for (const each = state.field(field).iter(); each.value; each.next()) {
    lines.push(state.doc.lineAt(each.from).number);
  }
  return lines;
}

const domEventHandlers = {
  mousedown: (view: EditorView, line: { from: number }): boolean =>
    toggleBreakpoint(view, line.from),
};

export const breakpoints: Extension = [
  field,
  gutter({ class: "breakpoints", markers: (view) => view.state.field(field), domEventHandlers }),
  lineNumbers({ domEventHandlers }),
];
