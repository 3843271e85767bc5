// What the WebAssembly module is asked, and what it answers. Places count UTF-16 units.

export interface Source {
  text: string;
  /** Null to guess it. */
  dialect: string | null;
}

export interface Range {
  from: number;
  to: number;
}

export interface Fault extends Range {
  line: number;
  severity: "error" | "warning" | "note";
  message: string;
  hint: string | null;
  fixes: (Range & { title: string; insert: string })[];
}

export interface Analysis {
  dialect: string;
  /** Completes "because …". */
  reason: string | null;
  tokens: [from: number, to: number, kind: string][];
  diagnostics: Fault[];
}

export interface Listing {
  text: string;
  /** For each line, the line of Mouse that it came from. */
  sources: (number | null)[];
  /** The lines, counted from 0, that are not the runtime. */
  program: [start: number, end: number];
}

/** Counted from 1, the column in characters. */
export interface Place {
  line: number;
  column: number;
}

export interface View {
  at: Place;
  scope: string;
  stack: string;
  variables: { name: string; value: string; changed: boolean }[];
  /** Innermost first, with `hidden` more after them. */
  chain: { what: string; from: Place }[];
  hidden: number;
}

export type Pace = "step" | "next" | "finish" | "continue";

export interface Progress {
  state: "running" | "waiting" | "paused" | "finished" | "failed";
  error: string | null;
  output: string;
  /** Output before this has been dropped. */
  isCut: boolean;
  view: View | null;
}

export interface Exchanges {
  analyse: [{ program: Source }, Analysis];
  hover: [{ program: Source; at: number }, (Range & { markdown: string }) | null];
  translate: [{ program: Source; rust: boolean; level: number }, Listing | null];
  start: [{ program: Source; stepping: boolean; zone: number }, boolean];
  advance: [
    { pace: Pace | null; breakpoints: number[]; typed: string; endsInput: boolean },
    Progress,
  ];
}

export type Reply = { value: unknown } | { error: string };
