// Reads the examples and the lessons from where the manual keeps them.

import { type MarkedToken, type Token, type Tokens, lexer } from "marked";
import { existsSync, readFileSync } from "node:fs";
import { parse } from "node:path";
import type { Lesson, Markup, Sample } from "./src/samples";

const read = (file: string): string => readFileSync(`../${file}`, "utf8");
const tokensOf = (file: string): MarkedToken[] => lexer(read(file)) as MarkedToken[];

/** The rows of the table in examples/README.md. */
export function readExamples(): Sample[] {
  const table = tokensOf("examples/README.md").find((token) => token.type === "table");
  return (table?.rows ?? []).map(([link, shows, asks]) => {
    const file = (link?.tokens[0] as Tokens.Link).href;
    const { name } = parse(file);
    const input = `examples/${name}.in`;
    return {
      key: name,
      title: name,
      shortName: name,
      description: shows?.text ?? "",
      text: read(`examples/${file}`),
      // The guess is right for each, and then suits whatever is pasted in next.
      dialect: null,
      prompt: asks?.text || null,
      input: existsSync(`../${input}`) ? read(input) : null,
    };
  });
}

/** The sections of the tutorial that have a program. */
export function readLessons(): Lesson[] {
  const sections: MarkedToken[][] = [];
  for (const token of tokensOf("docs/tutorial.md")) {
    if (token.type === "heading") sections.push([]);
    if (token.type !== "space") sections.at(-1)?.push(token);
  }
  return sections.filter((section) => section.some(isProgram)).map(toLesson);
}

const isCode = (token: MarkedToken): token is Tokens.Code => token.type === "code";
const isProgram = (token: MarkedToken): boolean =>
  isCode(token) && /^mouse /.test(token.lang ?? "");

/** A heading, prose, a program and its transcript; then a task, its answer and that one's. */
function toLesson(section: MarkedToken[], index: number): Lesson {
  const [heading, ...body] = section as [Tokens.Heading, ...MarkedToken[]];
  const [program, transcript, answer, solved, ...more] = body.filter(isCode);
  if (!program || !transcript || !answer || !solved || more.length) {
    throw new Error(`the lesson "${heading.text}" needs two programs, each with a transcript`);
  }
  const task = body.slice(body.indexOf(transcript) + 1, body.indexOf(answer));
  const [command = "", ...printed] = solved.text.split("\n");
  const input = /^\$ echo (.*) \|/.exec(command)?.[1];
  return {
    key: `lesson:${parse(program.lang?.split(" ")[1] ?? "").name}`,
    title: `${index + 1}. ${heading.text}`,
    shortName: `lesson ${index + 1}`,
    description: `Lesson ${index + 1}: ${heading.text}`,
    text: `${program.text}\n`,
    // With the guess on, a learner's `|` would change the dialect. The first lesson is also where a
    // visitor pastes a program of any dialect.
    dialect: index === 0 ? null : "83",
    prompt: null,
    input: input === undefined ? null : `${input}\n`,
    prose: body.slice(0, body.indexOf(program)).flatMap(toMarkup),
    task: task.filter((token) => token.type !== "html").flatMap(toMarkup),
    answer: answer.text,
    goal: printed.join("\n"),
  };
}

const TAGS: Record<string, string> = {
  paragraph: "p",
  list: "ul",
  list_item: "li",
  strong: "strong",
  em: "em",
};

function toMarkup(any: Token): Markup[] {
  const token = any as MarkedToken;
  const inner = token.type === "list" ? token.items : "tokens" in token ? token.tokens : undefined;
  const [children, tag] = [inner?.flatMap(toMarkup), TAGS[token.type]];
  if (token.type === "codespan") return [{ tag: "code", children: [token.text] }];
  if (token.type === "text") return children ?? [token.text];
  if (tag && children) return [{ tag, children }];
  throw new Error(`a lesson cannot show this ${token.type}: ${token.raw}`);
}
