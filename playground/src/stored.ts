// A program with its settings, as a link or local storage holds it.
//
// People keep these, so every later version of the page must read each earlier format.
// Version 2 is the JSON of a `Stored`. Version 1 had no name, input, origin or breakpoints. A link
// has that JSON deflated, in base64url, after `#program=`.

import type { Source } from "./protocol";

export const DIALECTS = ["79", "79-fuller", "83", "83-cpm", "83-rc", "2002"];

export interface Settings {
  language: "c" | "rust";
  level: number;
}

/** What the panes show of a program. */
export interface Work extends Source, Settings {
  /** Empty if the keyboard gives it. */
  input: string;
  /** Lines, counted from 1. */
  breakpoints: number[];
}

export interface Stored extends Work {
  name: string;
  /** The key of the lesson or example that it began as. */
  origin: string | null;
}

export const LONGEST_NAME = 60;
const VERSION = 2;
const PREFIX = "#program=";
/** A short link could otherwise inflate without end. */
const MOST_BYTES = 16 << 20;

export function serialise(stored: Stored): string {
  return JSON.stringify({ version: VERSION, ...stored });
}

/** `unnamed` is the name of a program that has none. */
export function parse(json: string, unnamed: string): Stored {
  const fields = JSON.parse(json) as Record<string, unknown>;
  const { version, name, text, dialect, input, origin } = fields;
  if ((version !== 1 && version !== VERSION) || typeof text !== "string") {
    throw new Error("unknown format");
  }
  return {
    name: typeof name === "string" && name.trim() ? name : unnamed,
    text,
    dialect: DIALECTS.find((known) => known === dialect) ?? null,
    ...toSettings(fields),
    input: typeof input === "string" ? input : "",
    origin: typeof origin === "string" ? origin : null,
    breakpoints: toLines(fields.breakpoints),
  };
}

export function toLines(list: unknown): number[] {
  const isLine = (each: unknown): each is number => Number.isInteger(each) && Number(each) > 0;
  return Array.isArray(list) ? [...new Set(list.filter(isLine))] : [];
}

export function toSettings({ language, level }: { language?: unknown; level?: unknown }): Settings {
  return {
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
  const inflated = await through(new DecompressionStream("deflate"), new Blob([bytes]));
  return parse(await inflated.text(), "From a link");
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
