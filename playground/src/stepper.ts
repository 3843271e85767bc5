// The state of a program that has paused or failed.

import { inline, make, makeButton, part } from "./dom";
import type { Editor } from "./editor";
import type { Cell, Frame, Place, Progress, Table, View } from "./protocol";

const MOST_BLAMED = 3;
const ROW_CELLS = 10;

export class Stepper {
  private shown: View | null = null;

  constructor(private readonly editor: Editor) {}

  clear(): void {
    this.shown = null;
    part("stepper").hidden = true;
    part("failure").replaceChildren();
    part("remark").replaceChildren();
    this.editor.mark(null);
  }

  show(view: View, { state, error }: Progress): void {
    this.shown = view;
    part("stepper").hidden = false;
    this.editor.mark(state === "finished" ? null : view.at, error);
    if (error) this.showFailure(view, error);
    if (state === "finished") part("operator").textContent = "The program has finished.";
    else void this.explain(view, error ? "Failed at " : "Next: ");
    part("stack").replaceChildren(...stack(view));
    part("chain").replaceChildren(...this.chain(view));
    showTable("memory", view.memory);
    showTable("array", view.array);
  }

  /** Mouse allows either ending, but a missing `@` or `!` would otherwise give no sign. */
  remarkOnEnd({ chain: [innermost], stack }: View): void {
    const count = stack ? stack.values.length + stack.below : 0;
    const left = count === 1 ? stack?.values[0]?.value : `${count} values`;
    const remarks = [
      innermost ? `It ended inside ${innermost.what}; only \`@\` returns from a macro.` : "",
      count ? `It left ${left} on the stack.` : "",
    ];
    part("remark").replaceChildren(...inline(remarks.join(" ").trim()));
  }

  private showFailure({ at, chain, hidden }: View, error: string): void {
    const calls = chain
      .slice(0, MOST_BLAMED)
      .map(({ what, from, frame }) =>
        make("p", "", `in ${what}, ${frame ? "called" : "used"} at `, this.link(from)),
      );
    const more = chain.length + hidden - calls.length;
    part("failure").replaceChildren(
      make("p", "error", "Error at ", this.link(at), `: ${error}`),
      ...calls,
      ...(more ? [make("p", "", `and ${more} more`)] : []),
    );
  }

  private async explain(view: View, lead: string): Promise<void> {
    const [written, ...paragraphs] = await this.editor.explain(view.at).catch(() => []);
    if (view !== this.shown) return;
    // The rest of a macro's hover is about its translation.
    const summary = paragraphs
      .slice(0, 2)
      .filter((text) => !text.startsWith("- "))
      .map((text) => text.replace(/[\p{L}\d]$/u, "$&."))
      .join(" ");
    const meaning = inline(summary + whoseAddress(summary, view));
    const operator = make("code", "operator", written ?? "");
    part("operator").replaceChildren(...(written ? [lead, operator, " ", ...meaning] : []));
  }

  private chain({ chain, hidden, main }: View): HTMLElement[] {
    const links = chain.map(({ what, from, frame }) =>
      activity(frame, what, make("span", "quiet", " from "), this.link(from)),
    );
    if (hidden) links.push(make("li", "quiet", `${hidden} more`));
    return [...links, activity(main, "the main program")];
  }

  private link(place: Place): HTMLElement {
    return makeButton("link", () => this.editor.goTo(place), `${place.line}:${place.column}`);
  }
}

/** A sentence to follow the summary of a fetch or a store. */
function whoseAddress(summary: string, { stack }: View): string {
  const operand = /at address ([XY])\.$/.exec(summary)?.[1];
  const letter = operand && stack?.values.at(operand === "X" ? -1 : -2)?.letter;
  return letter ? ` Here ${operand} is the address of \`${letter}\`.` : "";
}

function stack({ stack }: View): HTMLElement[] {
  const note = (text: string): HTMLElement => make("li", "quiet", text);
  if (!stack)
    return [
      note("Not kept at full speed. Set a breakpoint, even one never reached, and run again."),
    ];
  if (stack.values.length === 0) return [note("empty")];
  const values = stack.values.map(({ value, letter }) =>
    make("li", "value", value, letter ? make("span", "quiet", ` (address of ${letter})`) : ""),
  );
  return stack.below ? [note(`${stack.below} more`), ...values] : values;
}

function activity(frame: Frame | null, ...title: (Node | string)[]): HTMLElement {
  const variables = (frame?.variables ?? []).map(({ name, value, changed }) =>
    make("li", changed ? "changed" : "", `${name} = ${value}`),
  );
  return make(
    "li",
    frame?.inScope ? "in-scope" : "",
    make("span", "activity", ...title),
    make("ul", "variables", ...variables),
  );
}

function showTable(id: string, { rows, hidden }: Table): void {
  const cell = (each: Cell | null): HTMLElement =>
    each ? make("td", each.changed ? "changed" : "", each.value) : make("td", "quiet", "·");
  const offsets = Array.from({ length: ROW_CELLS }, (_, index) => make("th", "", `+${index}`));
  const table = make(
    "table",
    "",
    make("tr", "", make("th", "", "address"), ...offsets),
    ...rows.map(({ start, cells }) =>
      make("tr", "", make("th", "", `${start}`), ...cells.map(cell)),
    ),
  );
  part(id).replaceChildren(table, make("p", "quiet", hidden ? `${hidden} more rows` : ""));
  part(`${id}-part`).hidden = rows.length === 0;
}
