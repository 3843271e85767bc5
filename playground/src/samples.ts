// The programs that come with the page. `content.ts` gathers them when it is built.

import type { Source } from "./protocol";

export interface Sample extends Source {
  /** Its value in the list of programs. */
  key: string;
  title: string;
  /** Completes "My …", the name of a copy. */
  shortName: string;
  description: string;
  /** What to type when it waits. */
  prompt: string | null;
  input: string | null;
}

export type Markup = string | { tag: string; children: Markup[] };

export interface Lesson extends Sample {
  prose: Markup[];
  task: Markup[];
  answer: string;
  /** What the answer prints, given the `input`. */
  goal: string;
}

declare const BUNDLED_EXAMPLES: Sample[];
declare const BUNDLED_LESSONS: [Lesson, ...Lesson[]];

export const examples = BUNDLED_EXAMPLES;
export const lessons = BUNDLED_LESSONS;

export function findSample(key: string | null): Sample | undefined {
  return [...lessons, ...examples].find((sample) => sample.key === key);
}
