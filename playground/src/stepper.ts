// The state of a paused program.

import { make, part } from "./dom";
import type { View } from "./protocol";

export function showState(view: View | null): void {
  part("stepper").hidden = !view;
  if (!view) return;
  part("stack").textContent = view.stack;
  const variables = view.variables.map(({ name, value, changed }) =>
    make("li", changed ? "changed" : "", `${name} = ${value}`),
  );
  part("variables").replaceChildren(
    ...(variables.length ? variables : [make("li", "quiet", "all 0")]),
  );
  const chain = view.chain.map(({ what, from }) =>
    make("li", "", `${what} `, make("span", "quiet", `from ${from.line}:${from.column}`)),
  );
  if (view.hidden) chain.push(make("li", "quiet", `${view.hidden} more`));
  part("chain").replaceChildren(...chain, make("li", "", "the main program"));
}
