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

export type Token = [from: number, to: number, kind: string];

export interface Analysis {
  dialect: string;
  commentMarker: string;
  /** Completes "because …". */
  reason: string | null;
  tokens: Token[];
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

export interface Cell {
  value: string;
  /** It has been stored to since the last pause. */
  changed: boolean;
}

export interface Frame {
  variables: (Cell & { name: string })[];
  /** The running code was written here. */
  inScope: boolean;
}

/** Null where a cell is not in use. */
export interface Table {
  rows: { start: number; cells: (Cell | null)[] }[];
  hidden: number;
}

export interface Pushed {
  value: string;
  /** The variable whose address it is, if a letter pushed it. */
  letter: string | null;
}

export interface View {
  at: Place;
  scope: string;
  /** The top last, with `below` more under them. Null after a failure at full speed. */
  stack: { values: Pushed[]; below: number } | null;
  /** Innermost first, with `hidden` more after them. A parameter has no frame. */
  chain: { what: string; from: Place; frame: Frame | null }[];
  hidden: number;
  main: Frame;
  memory: Table;
  /** Mouse-2002's second array. */
  array: Table;
}

export type Pace = "step" | "next" | "finish" | "continue";

export interface Piece {
  text: string;
  isTyped: boolean;
  /** What came just before it has been dropped. */
  isCut: boolean;
}

export interface Progress {
  state: "running" | "waiting" | "paused" | "finished" | "failed";
  error: string | null;
  output: Piece[];
  trace: Piece;
  view: View | null;
}

/** Of the reference. The summary and the example are in Markdown. */
export interface Group {
  title: string;
  entries: { written: string; picture: string; summary: string; example: string }[];
}

export interface Exchanges {
  analyse: [{ program: Source }, Analysis];
  hover: [{ program: Source; at: number }, (Range & { markdown: string }) | null];
  translate: [{ program: Source; rust: boolean; level: number }, Listing | null];
  reference: [{ dialect: string }, Group[]];
  decode: [{ name: string; bytes: number[] }, Source & { isLatin1: boolean }];
  start: [{ program: Source; input: string | null; zone: number }, boolean];
  advance: [
    { pace: Pace | null; breakpoints: number[]; typed: string; endsInput: boolean },
    Progress,
  ];
}

export type Reply = { value: unknown } | { error: string };
