// The person's programs, each under a key of its own in local storage, so that tabs cannot write
// over each other's list. Only `remove` takes one away.

import { type Stored, parse, serialise } from "./stored";

const PREFIX = "mouse2c.program.";
const OLD_DRAFT = "mouse2c.draft";
/** Version 1's three keys, and what their programs are now called. */
const OLD_NAMES = new Map([
  [OLD_DRAFT, "Draft"],
  ["mouse2c.earlier", "Earlier draft"],
  ["mouse2c.linked", "From a link"],
]);

const newKey = (): string => PREFIX + crypto.getRandomValues(new Uint32Array(2)).join("-");
const contentOf = (stored: Stored | null): string => JSON.stringify([stored?.text, stored?.input]);
const wholeOf = (stored: Stored): string =>
  JSON.stringify([contentOf(stored), stored.dialect, stored.language, stored.level]);

/** Null if the browser forbids it. */
function storage(): Storage | null {
  try {
    return localStorage;
  } catch {
    return null;
  }
}

function read(key: string): Stored | null {
  if (!key.startsWith(PREFIX) && !OLD_NAMES.has(key)) return null;
  try {
    return parse(localStorage.getItem(key) ?? "", OLD_NAMES.get(key) ?? "Untitled");
  } catch {
    return null;
  }
}

function write(key: string, stored: Stored): boolean {
  try {
    localStorage.setItem(key, serialise(stored));
    return true;
  } catch {
    return false;
  }
}

export class Shelf {
  /** What storage has refused. It lasts as long as the page. */
  private readonly refused = new Map<string, Stored>();
  /** What storage held when this tab last opened or wrote each program. */
  private readonly seen = new Map<string, string>();

  get isOff(): boolean {
    return storage() === null;
  }

  get unstored(): string[] {
    return [...this.refused.keys()];
  }

  /** By name. */
  list(): [string, Stored][] {
    const keys = new Set([...Object.keys(storage() ?? {}), ...this.refused.keys()]);
    const programs = [...keys].flatMap((key): [string, Stored][] => {
      const stored = this.get(key);
      return stored ? [[key, stored]] : [];
    });
    return programs.sort(([, a], [, b]) => a.name.localeCompare(b.name, "en", { numeric: true }));
  }

  get(key: string): Stored | null {
    return this.refused.get(key) ?? read(key);
  }

  /** Gets a program in order to change it. */
  open(key: string): Stored | null {
    if (!this.refused.has(key)) this.seen.set(key, contentOf(read(key)));
    return this.get(key);
  }

  /** Whether another tab has edited or deleted it since this one opened it. */
  isStale(key: string): boolean {
    return this.seen.get(key) !== contentOf(read(key));
  }

  put(key: string, stored: Stored): void {
    if (write(key, stored)) {
      this.refused.delete(key);
      this.seen.set(key, contentOf(stored));
    } else {
      this.refused.set(key, stored);
    }
  }

  /** Numbers the name if it is taken, and returns the key. */
  add(stored: Stored): string {
    const key = newKey();
    this.seen.set(key, contentOf(null));
    this.put(key, { ...stored, name: this.freeName(stored.name) });
    return key;
  }

  remove(key: string): void {
    this.refused.delete(key);
    storage()?.removeItem(key);
    this.retry();
  }

  /** There may be room now for what was refused. */
  retry(): void {
    for (const [key, stored] of this.refused) if (!this.isStale(key)) this.put(key, stored);
  }

  /**
   * Moves version 1's programs to the list, and returns the key of its draft. One that there is no
   * room to copy stays where it is, and is listed from there.
   */
  migrate(): string | null {
    let draft = null;
    for (const old of OLD_NAMES.keys()) {
      const stored = read(old);
      if (!stored) continue;
      const twin = this.list().find(
        ([key, other]) => key.startsWith(PREFIX) && wholeOf(other) === wholeOf(stored),
      );
      const key = twin?.[0] ?? newKey();
      const isMoved = twin || write(key, { ...stored, name: this.freeName(stored.name, old) });
      if (isMoved) localStorage.removeItem(old);
      if (old === OLD_DRAFT) draft = isMoved ? key : old;
    }
    return draft;
  }

  /** A name that no program has, but for the one at `owner`. */
  freeName(wanted: string, owner?: string): string {
    const taken = new Set(this.list().flatMap(([key, { name }]) => (key === owner ? [] : [name])));
    const stem = wanted.replace(/ \(\d+\)$/, "");
    let name = wanted;
    for (let count = 2; taken.has(name); count++) name = `${stem} (${count})`;
    return name;
  }
}
