export interface Example {
  name: string;
  text: string;
  /** Null where the text itself names it. */
  dialect: string | null;
  input: string | null;
}

declare const BUNDLED_EXAMPLES: Example[];

export const examples = BUNDLED_EXAMPLES;
