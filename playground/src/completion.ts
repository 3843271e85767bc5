// Offers Mouse-2002's words after `&`.

import { type CompletionSource, autocompletion } from "@codemirror/autocomplete";
import type { Extension } from "@codemirror/state";
import type { Engine } from "./engine";
import type { Source } from "./protocol";

const WORD = /&[^\s&;$~,[\]()|^@#"]*/;

export function wordCompletion(engine: Engine, source: () => Source): Extension {
  const complete: CompletionSource = async (context) => {
    const [typed, program] = [context.matchBefore(WORD), source()];
    if (!typed) return null;
    // A word is itself the sign of Mouse-2002.
    const [{ tokens }, groups] = await Promise.all([
      engine.ask("analyse", { program }),
      engine.ask("reference", { dialect: program.dialect ?? "2002" }),
    ]);
    // It may be inside a string or a comment, or be the `&` that closes a word.
    if (tokens.some(([from, to]) => from < typed.from && typed.from < to)) return null;
    const validFor = new RegExp(`^${WORD.source}$`);
    const words = groups.flatMap(({ entries }) => entries);
    const options = words
      .filter(({ written }) => validFor.test(written))
      .map(({ written, summary }) => ({ label: written, detail: summary.replaceAll("`", "") }));
    return { from: typed.from, options, validFor };
  };
  return autocompletion({ override: [complete], icons: false });
}
