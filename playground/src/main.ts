// Joins the panes, and looks after links.

import { announce, button, confirmed, copy, field, select } from "./dom";
import { Editor } from "./editor";
import { Engine } from "./engine";
import { offerFiles } from "./files";
import { Guide } from "./guide";
import { Input } from "./input";
import { lastPlace } from "./place";
import { Programs } from "./programs";
import { Reference } from "./reference";
import { Runner } from "./runner";
import { lessons } from "./samples";
import { listenForShortcuts } from "./shortcuts";
import { DIALECTS, fromFragment, toFragment } from "./stored";
import { Tour } from "./tour";
import { Translation } from "./translation";

const engine = new Engine();
const editor: Editor = new Editor(engine, {
  edited() {
    programs.edited();
    sourceChanged();
  },
  marked: () => programs.adjusted(),
  analysed: (dialect) => void reference.follow(dialect),
  pointed: (line) => light(line, true),
});
const translation = new Translation(
  () => editor.source,
  (line) => light(line, false),
);
const input = new Input((isOwn) => {
  if (isOwn) programs.edited();
  else programs.adjusted();
  runner.edited();
});
const runner = new Runner(editor, input, (printed) => tour.judge(printed));
const programs: Programs = new Programs({
  read: () => ({
    ...editor.source,
    ...translation.settings,
    input: input.prepared,
    breakpoints: editor.breakpoints,
  }),
  show(key, work, sample) {
    runner.reset();
    editor.switch(programs.openKey, key, work);
    translation.settings = work;
    input.reset(work.input, sample);
    tour.follow(sample);
    if (lessons.some((lesson) => lesson.key === key)) guide.show("tour");
    else if (key === sample?.key && guide.page === "tour") guide.show(null);
    sourceChanged();
  },
});
const tour = new Tour(programs, () => runner.isUnderWay);
const reference = new Reference(engine);
const guide = new Guide();

function sourceChanged(): void {
  runner.edited();
  editor.check();
  translation.update();
}

function light(line: number | null, scroll: boolean): void {
  editor.light(line);
  translation.light(line, scroll);
}

/** Shows a link's program, and never runs it. */
async function followLink(fragment: string): Promise<void> {
  const linked = await fromFragment(fragment).catch(() => {
    announce("This link is damaged, or comes from a newer playground.");
    return null;
  });
  if (!linked) return;
  programs.openLink(linked);
  history.replaceState(null, "", fragment);
  if (guide.page === "tour") guide.show(null);
}

async function share(): Promise<void> {
  const fragment = await toFragment({ ...programs.current, origin: null, breakpoints: [] });
  const link = new URL(fragment, location.href).href;
  if (await copy(link)) return announce("The link is on the clipboard.");
  field("link").value = link;
  void confirmed("sharing");
  field("link").select();
}

select("dialect").append(...DIALECTS.map((name) => new Option(name)));
select("dialect").onchange = () => {
  programs.adjusted();
  sourceChanged();
};
select("language").onchange = select("level").onchange = () => {
  programs.adjusted();
  translation.update();
};
button("new").onclick = () => {
  programs.openBlank();
  editor.focus();
};
button("share").onclick = () => void share();
button("breakpoint").onclick = () => editor.toggleBreakpoint();
onhashchange = () => void followLink(location.hash);
offerFiles(programs, engine);
listenForShortcuts();

const { hash } = location;
programs.resume();
if (lastPlace.guide !== undefined) guide.show(lastPlace.guide);
void followLink(hash);
