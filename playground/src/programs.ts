// Which program is open, and where its edits go.
//
// A lesson, an example, a link or a blank page is only on view. At the first edit it becomes one of
// the person's own programs, as does a copy of one that another tab is working on.

import { Claim } from "./claim";
import { announce, button, confirmed, find, part, select } from "./dom";
import { lastPlace, remember } from "./place";
import { type Sample, examples, findSample, lessons } from "./samples";
import { Shelf } from "./shelf";
import { LONGEST_NAME, type Stored, type Work, toLines, toSettings } from "./stored";

/** The keys of the latest link's program, and of a blank page. */
const [LINK, BLANK] = ["link", "blank"];

export interface Panes {
  read(): Work;
  /** `sample` is what the program is, or began as. */
  show(key: string, work: Work, sample: Sample | undefined): void;
}

export class Programs {
  private readonly shelf = new Shelf();
  /** What is on view, but is neither a sample nor the person's own. */
  private readonly visitors = new Map<string, Stored>();
  private key = BLANK;
  private identity: Pick<Stored, "name" | "origin"> = { name: "", origin: null };
  /** Null unless the open program is the person's own. */
  private claim: Claim | null = null;

  constructor(private readonly panes: Panes) {
    const options = (samples: Sample[]): HTMLOptionElement[] =>
      samples.map(({ key, title, description }) =>
        Object.assign(new Option(title, key), { title: description }),
      );
    part("lessons").append(...options(lessons));
    part("examples").append(...options(examples));
    select("example").onchange = () => this.open(select("example").value);
    button("rename").onclick = () => void this.rename();
    button("delete").onclick = () => void this.delete();
    onstorage = () => {
      this.shelf.retry();
      this.list();
    };
    onbeforeunload = (event) => {
      if (this.shelf.unstored.length) event.preventDefault();
    };
  }

  get current(): Stored {
    return { ...this.identity, ...this.panes.read() };
  }

  get openKey(): string {
    return this.key;
  }

  /** Opens what was open last time, or on a first visit the first lesson. */
  resume(): void {
    const settings = toSettings(lastPlace);
    const keys = [this.shelf.migrate(), lastPlace.open, this.shelf.list()[0]?.[0], lessons[0].key];
    const marked = (key: string): number[] =>
      toLines(key === lastPlace.open && lastPlace.breakpoints);
    keys.some((key) => typeof key === "string" && this.open(key, settings, marked(key)));
  }

  /** Tells whether there is such a program. A sample has no settings or breakpoints of its own. */
  open(key: string, settings = toSettings(this.panes.read()), breakpoints: number[] = []): boolean {
    const [own, sample] = [this.shelf.open(key), findSample(key)];
    const viewed: Stored | undefined = sample
      ? {
          ...settings,
          text: sample.text,
          dialect: sample.dialect,
          input: "",
          breakpoints,
          name: sample.shortName,
          origin: key,
        }
      : this.visitors.get(key);
    const stored = own ?? viewed;
    if (!stored) return false;
    this.panes.show(key, stored, findSample(stored.origin));
    this.settle(key, stored, own !== null);
    return true;
  }

  /** Opens the person's copy of a sample, if there is one. */
  openWorkOn({ key }: Sample): void {
    this.open(this.shelf.list().findLast(([, { origin }]) => origin === key)?.[0] ?? key);
  }

  openLink(stored: Stored): void {
    this.visitors.set(LINK, { ...stored, name: stored.name.slice(0, LONGEST_NAME), origin: null });
    this.open(LINK);
  }

  openBlank(): void {
    this.visitors.set(BLANK, {
      ...this.current,
      name: "Untitled",
      text: "",
      input: "",
      breakpoints: [],
      origin: null,
    });
    this.open(BLANK);
  }

  /** A file is the person's own at once. Opening it again does not add it again. */
  openFile(file: Pick<Stored, "name" | "text" | "dialect">): void {
    const isSame = ({ name, text, dialect }: Stored): boolean =>
      name.startsWith(file.name) && text === file.text && dialect === file.dialect;
    const known = this.shelf.list().find(([, stored]) => isSame(stored))?.[0];
    const fresh = { ...this.current, ...file, input: "", breakpoints: [], origin: null };
    this.open(known ?? this.shelf.add(fresh));
  }

  /** The text or the input has changed. */
  edited(): void {
    if (this.mayWrite()) return this.write();
    const { current, claim, key } = this;
    const isRivalled = claim !== null && this.shelf.get(key) !== null;
    this.visitors.delete(key);
    const name = findSample(key) ? `My ${current.name}` : current.name;
    const added = this.shelf.add({ ...current, name });
    this.settle(added, this.shelf.get(added) ?? current, true);
    if (isRivalled) {
      announce(`Another tab has “${name}”, so your changes go to “${this.identity.name}”.`);
    }
  }

  /** A setting or a breakpoint has changed, which is no reason to make a copy. */
  adjusted(): void {
    if (this.mayWrite()) this.write();
    remember(toSettings(this.current));
    this.rememberOpen();
  }

  private rememberOpen(): void {
    const { current, key } = this;
    if (this.visitors.has(key)) return;
    remember({ open: key, breakpoints: current.breakpoints, ...toSettings(current) });
  }

  private mayWrite(): boolean {
    return this.claim !== null && !this.claim.isContested && !this.shelf.isStale(this.key);
  }

  private write(): void {
    const unstored = this.shelf.unstored.length;
    // Another tab may have renamed it.
    this.identity.name = this.shelf.get(this.key)?.name ?? this.identity.name;
    this.shelf.put(this.key, this.current);
    if (this.shelf.unstored.length !== unstored) this.list();
  }

  private settle(key: string, { name, origin }: Stored, isOwn: boolean): void {
    if (key !== this.key || !isOwn) {
      this.claim?.release();
      this.claim = isOwn ? new Claim(key) : null;
    }
    [this.key, this.identity] = [key, { name, origin }];
    // While a link is on view it stays in the address, for a reload to find.
    if (key !== LINK && location.hash) {
      history.replaceState(null, "", location.pathname + location.search);
    }
    this.rememberOpen();
    this.list();
  }

  private list(): void {
    const { unstored } = this.shelf;
    const names = new Map(this.shelf.list().map(([key, { name }]) => [key, name]));
    // If another tab has deleted it, the next edit brings it back.
    if (this.claim && !names.has(this.key)) names.set(this.key, this.identity.name);
    const own = [...names].map(
      ([key, name]) => new Option(unstored.includes(key) ? `${name} (not stored)` : name, key),
    );
    const visitors = [...this.visitors].map(([key, { name }]) =>
      key === LINK ? new Option(`Link: ${name}`, key) : new Option("New program", key),
    );
    for (const [id, options] of [
      ["own", own],
      ["visitors", visitors],
    ] as const) {
      part(id).replaceChildren(...options);
      part(id).hidden = options.length === 0;
    }
    select("example").value = this.key;
    button("rename").disabled = button("delete").disabled = !this.claim;
    part("about").textContent = this.describe();
    part("trouble").textContent = this.trouble(unstored.map((key) => `“${names.get(key)}”`));
  }

  private describe(): string {
    if (!this.claim) {
      return findSample(this.key)?.description ?? "It joins your programs when you edit it.";
    }
    return this.shelf.unstored.includes(this.key) ? "Not stored." : "Kept in this browser.";
  }

  private trouble(names: string[]): string {
    if (this.shelf.isOff) {
      return "This browser's storage is off, so your programs last only until you leave the page. Save them as files.";
    }
    if (names.length === 0) return "";
    return `This browser's storage is full, so your changes to ${names.join(" and ")} last only until you leave the page. Save them as files, or delete other programs.`;
  }

  private async rename(): Promise<void> {
    const field = find("name", HTMLInputElement);
    [field.value, field.maxLength] = [this.identity.name, LONGEST_NAME];
    const answer = confirmed("renaming");
    field.select();
    if (!(await answer) || !field.value.trim()) return;
    // What another tab has written meanwhile must stay.
    if (this.shelf.isStale(this.key)) this.edited();
    this.identity.name = this.shelf.freeName(field.value.trim(), this.key);
    this.shelf.put(this.key, this.current);
    this.list();
  }

  private async delete(): Promise<void> {
    part("doomed").textContent = this.identity.name;
    if (!(await confirmed("deleting"))) return;
    this.shelf.remove(this.key);
    this.open(findSample(this.identity.origin)?.key ?? this.shelf.list()[0]?.[0] ?? lessons[0].key);
    select("example").focus();
  }
}
