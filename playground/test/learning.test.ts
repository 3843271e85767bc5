// The lessons, the examples and the reference.

import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import { parse } from "node:path";
import { readExamples, readLessons } from "../content";
import {
  append,
  choose,
  pageTest,
  prepare,
  press,
  run,
  screen,
  shows,
  source,
  texts,
  write,
} from "./browser";

/** What the program printed, from a screen that also shows each line of its input. */
function withoutEcho(shown: string, input: string | null): string {
  let [done, rest] = ["", `${shown}\n`];
  for (const line of input?.trimEnd().split("\n") ?? []) {
    const starts = [...rest.matchAll(/^|(?<=\? )/gm)].map(({ index }) => index);
    const at = starts.find((start) => rest.startsWith(`${line}\n`, start));
    assert.ok(at !== undefined, `${line} is not echoed`);
    [done, rest] = [done + rest.slice(0, at), rest.slice(at + line.length + 1)];
  }
  return (done + rest).trimEnd();
}

pageTest("each lesson prints what the tutorial says, and its answer is accepted", async (page) => {
  const tutorial = readFileSync("../docs/tutorial.md", "utf8");
  const lessons = readLessons();
  assert.ok(lessons.length >= 10);
  for (const { key, title, text, input, answer, goal } of lessons) {
    await shows(page, "#tour-title", title);
    assert.equal(await source(page), text);
    const file = `${key.replace("lesson:", "")}.m83`;
    const transcript = tutorial.split(`mouse2c run ${file}\n`)[1]?.split("\n```")[0] ?? "";
    const error = /:(\d+:\d+): error: (.*)/.exec(transcript);
    if (input) await prepare(page, input);
    await press(page, "#run", error ? "Failed" : "Finished");
    if (error) await shows(page, "#failure", `Error at ${error[1]}: ${error[2]}`);
    else assert.equal(withoutEcho(await screen(page), input), transcript);
    assert.deepEqual(await texts(page, "#faults li"), [], title);
    assert.ok(await page.isHidden("#solved"), title);
    assert.equal(withoutEcho(await run(page, answer), input), goal);
    await shows(page, "#solved", "That is it");
    if (key !== lessons.at(-1)?.key) await page.click("#onward");
  }
});

pageTest(
  "the tour returns to the person's version of a lesson, and can start afresh",
  async (page) => {
    const original = await source(page);
    await append(page, '"Mine"');
    await page.click("#forward");
    await page.reload();
    await shows(page, "#tour-title", "2. The stack");
    await page.click("#back");
    assert.equal(await source(page), `${original}"Mine"`);
    await page.click("#answering summary");
    await page.click("#afresh");
    assert.equal(await source(page), original);
    assert.deepEqual(await texts(page, "#own option"), ["My lesson 1"]);
    await page.click("#close-tour");
    await page.reload();
    assert.ok(await page.isHidden("#tour"));
  },
);

pageTest("every example is listed and described, and gives its expected output", async (page) => {
  const files = readdirSync("../examples").filter((file) => /\.(m\d\d|mse)$/.test(file));
  const listed = await texts(page, "#examples option");
  assert.deepEqual(listed.toSorted(), files.map((file) => parse(file).name).sort());
  for (const { key, description, input, prompt } of readExamples()) {
    await choose(page, key);
    assert.equal(await page.textContent("#about"), description);
    assert.ok(description);
    if (input) {
      await press(page, "#run", "Waiting for input");
      assert.equal(await page.getAttribute("#input", "placeholder"), prompt);
      await page.click("#preparing summary");
      await page.click("#sample");
    }
    const expected = readFileSync(`../examples/${key}.out`, "utf8").trimEnd();
    assert.equal(withoutEcho(await run(page), input), expected, key);
    assert.deepEqual(await texts(page, "#faults li"), [], key);
  }
  assert.deepEqual(await texts(page, "#own option"), []);
});

pageTest("the arrow keys walk the list of programs", async (page) => {
  await choose(page, "gcd");
  await page.focus("#example");
  for (const [key, name] of [
    ["Down", "primes"],
    ["Down", "lander"],
    ["Up", "primes"],
  ]) {
    await page.keyboard.press(`Arrow${key}`);
    const { text = "" } = readExamples().find((example) => example.key === name) ?? {};
    await shows(page, "#translation", text.slice(2, 20));
    assert.equal(await source(page), text);
  }
});

pageTest("the reference lists what the dialect has, and can be searched", async (page) => {
  const listed = async (dialect: string): Promise<string[]> => {
    await page.selectOption("#dialect", dialect);
    await shows(page, "#reference-title", new RegExp(`^Mouse-${dialect}$`));
    return texts(page, "#entries dt");
  };
  await page.click("#show-reference");
  await write(page, "1 !");
  assert.equal(
    (await listed("79-fuller")).join(" "),
    `42 N = . + - * / "text" ! ? [ ] ( ^ ) $M #M , ; %A @ ' $`,
  );
  await shows(page, "#entries", "Subtracts: X − Y.");
  await shows(page, "#entries", "Stores X at address Y.");
  assert.equal(
    (await listed("83")).join(" "),
    `42 'A N : . + - * / \\ < = > "text" ! !' ? ?' [ | ] ( ^ ) $M #M , ; % @ ~ $ { }`,
  );
  const glossary = readFileSync("../src/ide/glossary.txt", "utf8");
  const words = glossary.match(/^[^#\s]\S*/gm)?.map((name) => `&${name}`);
  assert.deepEqual((await listed("2002")).slice(-(words?.length ?? 0)), words);
  await page.fill("#search", "hexadecimal");
  assert.deepEqual(await texts(page, "#entries dt"), ["&!HEX", "&?HEX"]);
});

pageTest("beside the person's own program, the tour turns only its text", async (page) => {
  const turnsAlone = async (button: string, title: string): Promise<void> => {
    await page.click(button);
    await shows(page, "#tour-title", title);
    assert.equal(await source(page), "6 7 * !");
  };
  // First typed over a lesson, and then on a page of its own.
  await write(page, "6 7 * !");
  await press(page, "#step", "Paused");
  await turnsAlone("#forward", "2. The stack");
  assert.ok(await page.isHidden("#task"));
  await turnsAlone("#back", "1. Printing");
  assert.ok(await page.isVisible("#task"));
  await shows(page, "#status", "Paused");
  await page.click("#new");
  await write(page, "6 7 * !");
  await turnsAlone("#forward", "2. The stack");
  await page.click("#lesson-program");
  assert.equal(await source(page), readLessons()[1]?.text);
});

pageTest("the lesson on input points to prepared input, which it can use", async (page) => {
  await choose(page, "lesson:conditions");
  await shows(page, "#prose strong", "Prepared input");
  await prepare(page, "500\n");
  assert.match(await run(page), /That is big/);
});
