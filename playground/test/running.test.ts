// A program's input, output and surroundings.

import assert from "node:assert/strict";
import type { Page } from "playwright-core";
import { choose, pageTest, prepare, press, run, screen, shows, type, write } from "./browser";

const ECHO = `( ?' c: c. 1 + ^ c. !' ) "end"`;

async function paste(page: Page, text: string): Promise<void> {
  await page.evaluate((text) => navigator.clipboard.writeText(text), text);
  await page.keyboard.press("Control+v");
}

pageTest("the lander can be played, also by typing at the output", async (page) => {
  await choose(page, "lander");
  await page.keyboard.press("Control+Enter");
  await type(page, "5");
  await shows(page, "#output", "fuel 95.0");
  await page.click("#output");
  await type(page, "10");
  await shows(page, "#output", "fuel 85.0");
  assert.match(await screen(page), /^height 120.0 .* burn\? 5\n5.0\nheight .* burn\? 10\n10.0\n/);
});

pageTest("an empty line is 0, and Ctrl+D ends the input even with Caps Lock", async (page) => {
  await write(page, `? ! " " ${ECHO}`);
  await page.click("#run");
  await type(page, "");
  await type(page, "é");
  await page.dispatchEvent("#input", "keydown", { key: "D", code: "KeyD", ctrlKey: true });
  await shows(page, "#status", "Finished");
  assert.equal(await screen(page), "\n0 é\né\nend");
});

pageTest("an input method's Enter does not send the line", async (page) => {
  await write(page, ECHO);
  await press(page, "#run", "Waiting");
  await page.fill("#input", "ねずみ");
  for (const sign of [{ isComposing: true }, { keyCode: 229 }]) {
    await page.dispatchEvent("#input", "keydown", { key: "Enter", ...sign });
    assert.equal(await page.inputValue("#input"), "ねずみ");
  }
});

pageTest("pasted lines are input as they stand", async (page) => {
  await write(page, `( "? " ? n: n. ^ n. 2 * ! "!" ) "end"`);
  await press(page, "#run", "Waiting");
  await paste(page, "1\r\n2\n");
  await shows(page, "#output", "4");
  await paste(page, "3\n1");
  await type(page, "0");
  await type(page, "0");
  await shows(page, "#status", "Finished");
  assert.equal(await screen(page), "? 1\n2\n? 2\n4\n? 3\n6\n? 10\n20\n? 0\nend");
});

pageTest("prepared input is read as a file, by each run", async (page) => {
  await prepare(page, "1\n\n2");
  assert.equal(await run(page, "? ? + !"), "1\n\n2\n3");
  await write(page, "? ? ?");
  await press(page, "#run", "Failed");
  await shows(page, "#failure", "1:5: end of input");
  await page.click("#unprepare");
  await press(page, "#run", "Waiting");
});

pageTest("output is a terminal", async (page) => {
  const moves = `"gone" 27 !' "[2J" 27 !' "[H" "abc" 8 !' "X!" "12345" 13 !' "ab!"`;
  assert.equal(await run(page, `${moves} 27 !' "[31mred" 7 !'`), "abX\nab345\nred");
  await shows(page, "#output .xterm-fg-1", "red");
  // Neither a colour nor half a code reaches the next run.
  await run(page, `27 !' "[31m" 27 !' "]0;"`);
  assert.equal(await run(page, `"plain"`), "plain");
  await shows(page, "#output .xterm-rows", "plain");
  assert.equal(await page.locator("#output .xterm-fg-1").count(), 0);
});

pageTest("no escape code makes a link, reaches the clipboard or types input", async (page) => {
  await page.evaluate(() => navigator.clipboard.writeText("mine"));
  const link = `27 !' "]8;;${page.url()}" 7 !' "click here" 27 !' "]8;;" 7 !'`;
  await write(page, `${link} 27 !' "]52;c;dGhlaXJz" 7 !' 27 !' "[6n" ?' !`);
  await press(page, "#run", "Waiting");
  await shows(page, "#output .xterm-rows", "click here");
  const dialogs: string[] = [];
  page.on("dialog", (dialog) => (dialogs.push(dialog.message()), dialog.dismiss()));
  await page.click("#screen", { position: { x: 20, y: 8 } });
  assert.equal(await page.locator("#output :is(a, [class*=underline])").count(), 0);
  assert.deepEqual([dialogs, page.context().pages().length], [[], 1]);
  assert.equal(await page.evaluate(() => navigator.clipboard.readText()), "mine");
  assert.equal(await page.textContent("#status"), "Waiting for input");
});

pageTest("the trace stands apart from the output", async (page) => {
  assert.equal(await run(page, `"a" { 1 ! } "b"`), "a1b");
  assert.equal(await page.textContent("#trace"), "1:7: 1 []\n1:9: ! [1]\n1:11: } []\n");
});

pageTest("a flood leaves the page in control, and keeps its end", async (page) => {
  await write(page, `( N. 1 + N: N. ! "!" )`);
  await page.click("#run");
  await shows(page, "#cut", "Earlier output");
  await press(page, "#stop", "Stopped");
  assert.match(await run(page, `( 200000 N. - ^ N. 1 + N: N. ! "!" )`), /\n199999\n200000$/);
});

pageTest(
  "the clock is the browser's",
  async (page) => {
    const hour = (): string => String((new Date().getUTCHours() + 9) % 24);
    const [before, seen] = [hour(), await run(page, "&HOUR !")];
    assert.ok([before, hour()].includes(seen), seen);
  },
  { timezoneId: "Asia/Tokyo" },
);

pageTest("files last from one run to the next", async (page) => {
  await run(page, "1 1 &FOPEN 42 1 &F! 1 &FCLOSE");
  assert.equal(await run(page, "1 0 &FOPEN 1 &F? !"), "42");
});

pageTest("source and output are text, never markup", async (page) => {
  const markup = "<img src=x onerror=alert(1)>";
  assert.equal(await run(page, `"${markup}" ~ ${markup}`), markup);
  await shows(page, "#translation", markup);
  assert.equal(await page.locator("img[src=x]").count(), 0);
});
