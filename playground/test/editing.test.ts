import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import { test } from "node:test";
import { gzipSync } from "node:zlib";
import { pageTest, shows, source, write } from "./browser";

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

pageTest("copy and download give the whole translation", async (page) => {
  await page.click("#copy");
  await shows(page, "#notice", "Copied");
  const copied = await page.evaluate(() => navigator.clipboard.readText());
  assert.match(copied, /int main[^]*#include <stdio.h>/);
  const [download] = await Promise.all([page.waitForEvent("download"), page.click("#download")]);
  assert.equal(download.suggestedFilename(), "program.c");
  assert.equal(readFileSync(await download.path(), "utf8"), copied);
});

pageTest(
  "nothing overflows a phone",
  async (page) => {
    await page.click("#step");
    await shows(page, "#status", "Paused");
    assert.equal(await page.evaluate(() => document.documentElement.scrollWidth), 360);
  },
  { viewport: { width: 360, height: 740 }, colorScheme: "dark" },
);

pageTest("Tab leads through the editors to every control", async (page) => {
  const reached = new Set();
  for (let count = 0; count < 30; count++) {
    await page.keyboard.press("Tab");
    reached.add(await page.evaluate(() => document.activeElement?.closest("[id]")?.id));
  }
  for (const id of [
    "share",
    "example",
    "editor",
    "run",
    "step",
    "output",
    "level",
    "translation",
  ]) {
    assert.ok(reached.has(id), id);
  }
});

void test("the site is under 1 MB gzipped", () => {
  const sizes = readdirSync("dist").map((file) => gzipSync(readFileSync(`dist/${file}`)).length);
  assert.ok(sizes.reduce((sum, size) => sum + size) < 1_000_000);
});
