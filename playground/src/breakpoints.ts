// Breakpoints, which stay with their lines as the text is edited.

import { type Extension, RangeSet, StateEffect, StateField } from "@codemirror/state";
import {
  type EditorView,
  GutterMarker,
  type ViewUpdate,
  gutter,
  lineNumbers,
} from "@codemirror/view";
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

export function togglesBreakpoint({ transactions }: ViewUpdate): boolean {
  return transactions.some(({ effects }) => effects.some((effect) => effect.is(toggled)));
}

/** For a new state, which then starts with breakpoints on these lines. */
export function breakpointsOn(lines: number[]): Extension {
  return field.init(({ doc }) => {
    const known = lines.filter((line) => line <= doc.lines);
    return RangeSet.of(
      known.map((line) => dot.range(doc.line(line).from)),
      true,
    );
  });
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
