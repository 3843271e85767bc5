// A program with its settings, as a link or a saved draft holds it.
//
// People keep these, so every later version of the page must read each earlier format.
// Version 1 is the JSON of a `Stored`. A link has that deflated, in base64url, after `#program=`.

import type { Source } from "./protocol";

export const DIALECTS = ["79", "79-fuller", "83", "83-cpm", "83-rc", "2002"];

export interface Stored extends Source {
  language: "c" | "rust";
  level: number;
}

const VERSION = 1;
const PREFIX = "#program=";
/** A short link could otherwise inflate without end. */
const MOST_BYTES = 16 << 20;

export function serialise(stored: Stored): string {
  return JSON.stringify({ version: VERSION, ...stored });
}

export function parse(json: string): Stored {
  const { version, text, dialect, language, level } = JSON.parse(json) as Record<string, unknown>;
  if (version !== VERSION || typeof text !== "string") throw new Error("unknown format");
  return {
    text,
    dialect: DIALECTS.find((known) => known === dialect) ?? null,
    language: language === "rust" ? "rust" : "c",
    level: level === 0 || level === 2 ? level : 1,
  };
}

export async function toFragment(stored: Stored): Promise<string> {
  const deflated = await through(new CompressionStream("deflate"), new Blob([serialise(stored)]));
  const bytes = new Uint8Array(await deflated.arrayBuffer());
  const base64 = btoa(Array.from(bytes, (byte) => String.fromCharCode(byte)).join(""));
  return PREFIX + base64.replaceAll("+", "-").replaceAll("/", "_").replaceAll("=", "");
}

/** Null if the fragment is not a program's. */
export async function fromFragment(fragment: string): Promise<Stored | null> {
  if (!fragment.startsWith(PREFIX)) return null;
  const base64 = fragment.slice(PREFIX.length).replaceAll("-", "+").replaceAll("_", "/");
  const bytes = Uint8Array.from(atob(base64), (letter) => letter.charCodeAt(0));
  return parse(await (await through(new DecompressionStream("deflate"), new Blob([bytes]))).text());
}

async function through(filter: GenericTransformStream, blob: Blob): Promise<Blob> {
  const reader = blob.stream().pipeThrough<Uint8Array<ArrayBuffer>>(filter).getReader();
  const chunks = [];
  for (let size = 0; size <= MOST_BYTES;) {
    const { value } = await reader.read();
    if (!value) return new Blob(chunks);
    chunks.push(value);
    size += value.length;
  }
  throw new Error("too large");
}

/** The draft; the one that a link or an example replaced; and the latest link, which is no draft. */
export type Slot = "draft" | "earlier" | "linked";

// Storage may be switched off or full. The page then works without it.
export function load(slot: Slot): Stored | null {
  try {
    return parse(localStorage.getItem(`mouse2c.${slot}`) ?? "");
  } catch {
    return null;
  }
}

export function save(slot: Slot, stored: Stored): boolean {
  try {
    localStorage.setItem(`mouse2c.${slot}`, serialise(stored));
    return true;
  } catch {
    return false;
  }
}
