import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import { test } from "node:test";
import { gzipSync } from "node:zlib";
import { choose, copied, pageTest, press, shows, source, texts, write } from "./browser";

pageTest("colours follow the dialect, and the guess gives its reason", async (page) => {
  await write(page, "'A !' 2 &SQRT !");
  await shows(page, "#reason", "Dialect 2002, because it uses an & word.");
  await shows(page, "#editor .tok-word", "&SQRT");
  await page.selectOption("#dialect", "79");
  await shows(page, "#editor .tok-comment", "'A !' 2 &SQRT !");
});

pageTest("faults appear as they are typed, and can be fixed", async (page) => {
  await write(page, `"🐭" 2 &SQRTT !`);
  await shows(page, "#faults", /1: error: .*SQRTT/);
  await shows(page, "#stale", "not up to date");
  assert.equal(await page.textContent("#editor .cm-lintRange-error"), "&SQRTT");
  await page.hover("#editor .cm-lintRange-error");
  await page.click(".cm-diagnosticAction");
  await page.locator("#faults li").waitFor({ state: "detached" });
  assert.equal(await source(page), `"🐭" 2 &SQRT !`);
});

pageTest("a hint names the page's menu, not an option", async (page) => {
  for (const [dialect, program, hint] of [
    ["83", "2 &SQRT !", /set Dialect to 2002$/],
    ["79", "1 2 < !", /set Dialect to 83$/],
    ["79", "x", /\(dialect 83\)$/],
    ["", "7 2 / 1 [ ! | ]", /to choose, set Dialect to 83 or 2002, or add/],
  ] as const) {
    await page.selectOption("#dialect", dialect);
    await write(page, program);
    await shows(page, "#faults li", hint);
    assert.doesNotMatch((await texts(page, "#faults")).join(), /--dialect/);
  }
});

pageTest("slips are underlined and listed, and can be fixed", async (page) => {
  for (const [program, slip, said, fixed] of [
    ["1 I: ( I 5 < ^ I. 1 + I: )", "I", "with I.", "1 I: ( I. 5 < ^ I. 1 + I: )"],
    ["#Largest; ! $Largest 7 @", "$Largest", "one-letter name", "#Largest; ! $L 7 @"],
    ['"Hi\\n"', '"Hi\\n"', "warning: \\n prints a backslash", '"Hi!"'],
  ] as const) {
    await write(page, program);
    await shows(page, "#faults", said);
    assert.equal((await texts(page, "#editor .cm-lintRange-warning")).join(""), slip);
    await page.locator("#editor .cm-lintRange-warning").first().hover();
    await page.click(".cm-diagnosticAction");
    await page.locator("#faults li").waitFor({ state: "detached" });
    assert.equal(await source(page), fixed);
  }
});

pageTest("words are completed after &, but not in a string", async (page) => {
  await write(page, `"R`);
  await page.keyboard.type(`&D" 9 &4t`);
  await shows(page, ".cm-tooltip-autocomplete", "The fourth root");
  assert.deepEqual(await texts(page, ".cm-completionLabel"), ["&4TH", "&4THRT"]);
  await page.locator(".cm-completionLabel", { hasText: "&4THRT" }).click();
  assert.equal(await source(page), `"R&D" 9 &4THRT`);
  await write(page, `"R`);
  await page.keyboard.type("&S");
  await shows(page, "#faults", "string");
  assert.equal(await page.locator(".cm-tooltip-autocomplete").count(), 0);
});

pageTest("a bracket's partner is lit, past strings, characters and comments", async (page) => {
  const lit = async (program: string): Promise<string[]> => {
    await write(page, program);
    await shows(page, "#editor .matching", program.slice(-1));
    return texts(page, "#editor .cm-line:has(.matching)");
  };
  assert.deepEqual(await lit(`( 1 ^\n"(" '( ! ~ (\n( 0 ^ )\n)`), ["( 1 ^", ")"]);
  assert.deepEqual(await lit(`#A,\n#A,1;\n;`), ["#A,", ";"]);
});

pageTest("comments are toggled with the dialect's marker", async (page) => {
  for (const [dialect, commented] of [
    ["83", "~ 1 !"],
    ["79", "' 1 !"],
  ] as const) {
    await page.selectOption("#dialect", dialect);
    await write(page, "1 !");
    await shows(page, "#reason", `Dialect ${dialect}, as chosen`);
    await page.keyboard.press("Control+/");
    assert.equal(await source(page), commented);
    await page.keyboard.press("Control+/");
    assert.equal(await source(page), "1 !");
  }
});

pageTest("pointing at a line lights what it became", async (page) => {
  await write(page, `? n:\n"Twice that is "\nn. 2 * !`);
  await shows(page, "#translation", "Twice that is");
  for (const [language, main] of [
    ["rust", "fn "],
    ["c", "void "],
  ] as const) {
    await page.selectOption("#language", language);
    await shows(page, "#translation .cm-line", main);
    await page.hover("#editor .cm-line:nth-child(1)");
    await shows(page, "#translation .lit", "read");
    await page.hover("#editor .cm-line:nth-child(2)");
    await shows(page, "#translation .lit", "Twice that is");
    assert.equal(await page.locator("#translation .lit").count(), 1);
  }
});

pageTest("all the lines that a line became are scrolled into sight", async (page) => {
  const steps = Array.from({ length: 8 }, (_, index) => `? [ "step ${index}" ? ! ]`);
  await write(page, steps.join("\n"));
  await shows(page, "#translation", "step 0");
  for (const index of steps.keys()) {
    await page.hover(`#editor .cm-line:nth-child(${index + 1})`);
    await shows(page, "#translation .lit", `step ${index}`);
    const pane = await page.locator("#translation").boundingBox();
    const last = await page.locator("#translation .lit").last().boundingBox();
    assert.ok(pane && last && last.y + last.height <= pane.y + pane.height, steps[index]);
  }
});

pageTest("copy and download give the whole translation", async (page) => {
  await shows(page, "#translation", "Hello");
  const whole = await copied(page, "#copy");
  assert.match(whole, /int main[^]*#include <stdio.h>/);
  const [download] = await Promise.all([page.waitForEvent("download"), page.click("#download")]);
  assert.equal(download.suggestedFilename(), "program.c");
  assert.equal(readFileSync(await download.path(), "utf8"), whole);
});

pageTest(
  "nothing overflows a phone",
  async (page) => {
    const width = (): Promise<number> => page.evaluate(() => document.documentElement.scrollWidth);
    await choose(page, "lesson:mean");
    await press(page, "#run", "Failed");
    assert.equal(await width(), 360);
    await page.click("#show-reference");
    assert.equal(await width(), 360);
  },
  { viewport: { width: 360, height: 740 }, colorScheme: "dark" },
);

pageTest("Tab leads through the editors to every control", async (page) => {
  const reached = new Set();
  for (let count = 0; count < 40; count++) {
    await page.keyboard.press("Tab");
    reached.add(await page.evaluate(() => document.activeElement?.closest("[id]")?.id));
  }
  for (const id of [
    "share",
    "example",
    "editor",
    "run",
    "step",
    "screen",
    "lesson",
    "level",
    "translation",
  ]) {
    assert.ok(reached.has(id), id);
  }
});

void test("the site is under 1.2 MB gzipped", () => {
  const sizes = readdirSync("dist").map((file) => gzipSync(readFileSync(`dist/${file}`)).length);
  assert.ok(sizes.reduce((sum, size) => sum + size) < 1_200_000);
});
