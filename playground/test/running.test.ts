import assert from "node:assert/strict";
import { readFileSync, readdirSync } from "node:fs";
import { parse } from "node:path";
import type { Page } from "playwright-core";
import { choose, pageTest, printed, shows, type, write } from "./browser";

const example = (file: string): string => readFileSync(`../examples/${file}`, "utf8");

async function run(page: Page, program: string): Promise<string> {
  await write(page, program);
  await page.click("#run");
  await shows(page, "#status", "Finished");
  return printed(page);
}

async function press(page: Page, button: string, status: string): Promise<void> {
  await page.click(button);
  await shows(page, "#status", status);
}

pageTest("every example gives its expected output", async (page) => {
  const files = readdirSync("../examples");
  const names = files.filter((file) => file.endsWith(".out")).map((file) => parse(file).name);
  assert.ok(names.length > 10);
  for (const name of names) {
    await choose(page, name);
    await page.click("#run");
    if (files.includes(`${name}.in`)) await page.click("#sample");
    await shows(page, "#status", "Finished");
    assert.equal(await printed(page), example(`${name}.out`), name);
  }
});

pageTest("the lander can be played", async (page) => {
  await choose(page, "lander");
  await page.keyboard.press("Control+Enter");
  await shows(page, "#status", "Waiting for input");
  assert.equal(await printed(page), "height 120.0  speed 20.0  fuel 100.0  burn? ");
  for (const burn of example("lander.in").trim().split("\n")) await type(page, burn);
  await shows(page, "#status", "Finished");
  assert.equal(await printed(page), example("lander.out"));
});

pageTest("an empty line is 0, and the input can be ended", async (page) => {
  await write(page, `? ! " " ( ?' c: c. 1 + ^ c. !' ) "end"`);
  await page.click("#run");
  await type(page, "");
  await type(page, "é");
  await page.keyboard.press("Control+d");
  await shows(page, "#status", "Finished");
  assert.equal(await printed(page), "0 é\nend");
});

pageTest("Stop ends an endless loop, and the next program runs", async (page) => {
  await write(page, `"going" ( )`);
  await page.click("#run");
  await shows(page, "#output", "going");
  await press(page, "#stop", "Stopped");
  assert.equal(await run(page, "6 7 * !"), "42");
});

pageTest("a flood leaves the page in control, and keeps its end", async (page) => {
  await write(page, `( N. 1 + N: N. ! "!" )`);
  await page.click("#run");
  await shows(page, "#cut", "Earlier output");
  await press(page, "#stop", "Stopped");
  assert.ok((await printed(page)).length <= 100_000);
  assert.match(await run(page, `( 500000 N. - ^ N. 1 + N: N. ! "!" )`), /\n499999\n500000\n$/);
});

pageTest("a run-time error says where it is", async (page) => {
  await write(page, `"so far"\n1 0 /`);
  await press(page, "#run", "Failed");
  assert.equal(await printed(page), "so far");
  await shows(page, "#output .error", /2:5: .*division by zero/);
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

pageTest("the stepper goes into a parameter", async (page) => {
  await write(page, "3 x: #Twice, x. 1 + x: ; x. !\n$T 1% 1% @");
  for (const column of [1, 3, 4, 6]) await press(page, "#step", `Paused at 1:${column},`);
  await press(page, "#step", "Paused at 2:4, in macro T");
  await press(page, "#step", "Paused at 2:5");
  await press(page, "#step", "Paused at 1:14");
  assert.deepEqual(await page.locator("#chain li").allTextContents(), [
    "parameter 1 of macro T from 2:5",
    "macro T from 1:6",
    "the main program",
  ]);
  await press(page, "#step", "Paused at 1:15");
  await press(page, "#step", "Paused at 1:17");
  await shows(page, "#stack", "3");
  await press(page, "#finish", "Paused at 2:7");
  await shows(page, "#variables .changed", /x = 4/i);
  await press(page, "#next", "Paused at 2:8");
  await press(page, "#next", "Paused at 2:10");
  await press(page, "#continue", "Finished");
  assert.equal(await printed(page), "5");
});

pageTest("Continue runs to each breakpoint", async (page) => {
  await write(page, "( 2 N. - ^\nN. 1 + N:\nN. ! )");
  await page.keyboard.press("F9");
  await press(page, "#continue", "Paused at 3:1");
  await shows(page, "#variables", "N = 1");
  await page.click("#continue");
  await shows(page, "#variables", "N = 2");
  await press(page, "#continue", "Finished");
  assert.equal(await printed(page), "12");
});
