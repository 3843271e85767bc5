// Lights the partner of the bracket at the cursor. The library's tokens say which are brackets, so
// those in strings and comments do not count.

import { StateEffect, StateField, type Text } from "@codemirror/state";
import { Decoration, EditorView } from "@codemirror/view";
import type { Token } from "./protocol";

type Pair = [opener: number, closer: number];

const OPENERS: Record<string, string> = { ")": "(", "]": "[", ";": "#" };
const matching = Decoration.mark({ class: "matching" });
const found = StateEffect.define<Pair[]>();

/** Each kind is paired apart from the others, since a do-while crosses two. */
export function pairBrackets(doc: Text, tokens: Token[]): StateEffect<Pair[]> {
  const pairs: Pair[] = [];
  let open: Record<string, number[]> = {};
  for (const [at, , kind] of tokens) {
    if (kind === "definition") open = {};
    if (kind !== "keyword" && kind !== "call") continue;
    const first = doc.sliceString(at, at + 1);
    const opener = open[OPENERS[first] ?? ""]?.pop();
    if (opener !== undefined) pairs.push([opener, at]);
    else if ("([#".includes(first)) (open[first] ??= []).push(at);
  }
  return found.of(pairs);
}

export const brackets = StateField.define<Pair[]>({
  create: () => [],
  update: (pairs, { docChanged, effects }) =>
    effects.find((each): each is StateEffect<Pair[]> => each.is(found))?.value ??
    (docChanged ? [] : pairs),
  provide: (field) =>
    EditorView.decorations.compute([field, "selection"], (state) => {
      const { head } = state.selection.main;
      const pairAt = (at: number): Pair | undefined =>
        state.field(field).find((pair) => pair.includes(at));
      const pair = pairAt(head - 1) ?? pairAt(head) ?? [];
      return Decoration.set(pair.map((at) => matching.range(at, at + 1)));
    }),
});
