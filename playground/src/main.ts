// Joins the panes, and looks after examples, links and the draft.

import { announce, button, copy, select } from "./dom";
import { Editor } from "./editor";
import { examples } from "./examples";
import { Runner } from "./runner";
import { DIALECTS, type Stored, fromFragment, load, save, toFragment } from "./stored";
import { Translation } from "./translation";

const FIRST_EXAMPLE = "times-table";
const EARLIER = "earlier draft";

const editor: Editor = new Editor({
  changed() {
    runner.edited();
    translation.update();
    keepDraft();
  },
  pointed: (line) => light(line, true),
});
const translation = new Translation(
  () => editor.source,
  (line) => light(line, false),
);
const runner = new Runner(editor);
const current = (): Stored => ({ ...editor.source, ...translation.settings });

function light(line: number | null, scroll: boolean): void {
  editor.light(line);
  translation.light(line, scroll);
}

function keepDraft(): void {
  const example = examples.find(({ text }) => text === editor.source.text);
  select("example").value = example?.name ?? "";
  if (!save("draft", current())) announce("This browser is not keeping your draft.");
}

/** Someone's own work is put aside rather than lost. */
function open(stored: Stored): void {
  const { text } = editor.source;
  const others = [stored, load("linked"), ...examples];
  if (text.trim() && !others.some((other) => other?.text === text)) save("earlier", current());
  translation.settings = stored;
  editor.source = stored;
  runner.reset(examples.find((example) => example.text === stored.text)?.input ?? null);
  earlier.hidden = earlier.disabled = !load("earlier");
}

async function openExample(name: string): Promise<void> {
  const example = examples.find((each) => each.name === name);
  if (!example) return open(load("earlier") ?? current());
  // Where the guess is right it stays on, for whatever is pasted in next.
  const dialect = (await editor.guesses(example).catch(() => false)) ? null : example.dialect;
  open({ ...translation.settings, text: example.text, dialect });
}

/** Shows a link's program, and never runs it. */
async function followLink(): Promise<boolean> {
  const linked = await fromFragment(location.hash).catch(() => {
    announce("This link is damaged, or comes from a newer playground.");
    return null;
  });
  if (!linked) return false;
  open(linked);
  save("linked", linked);
  // From here on, a reload shows the draft.
  history.replaceState(null, "", location.pathname + location.search);
  return true;
}

async function share(): Promise<void> {
  const link = new URL(await toFragment(current()), location.href).href;
  if (await copy(link)) announce("The link is on the clipboard.");
  else prompt("Copy this link:", link);
}

async function begin(): Promise<void> {
  const draft = load("draft");
  if (draft) open(draft);
  if (!(await followLink()) && !draft) await openExample(FIRST_EXAMPLE);
}

const earlier = Object.assign(new Option("Your earlier draft", EARLIER), { hidden: true });
select("example").append(earlier, ...examples.map(({ name }) => new Option(name)));
select("dialect").append(...DIALECTS.map((name) => new Option(name)));
select("example").onchange = () => void openExample(select("example").value);
select("language").onchange = select("level").onchange = () => {
  translation.update();
  keepDraft();
};
button("share").onclick = () => void share();
button("breakpoint").onclick = () => editor.toggleBreakpoint();
onhashchange = () => void followLink();
onkeydown = (event) => {
  const id =
    event.key === "Enter" && (event.ctrlKey || event.metaKey)
      ? "run"
      : { F7: "step", F8: "next" }[event.key];
  if (!id) return;
  event.preventDefault();
  button(id).click();
};
void begin();
