// One session in a real VS Code. The tests run in order, and the folder is trusted only by the last.

import assert from "node:assert/strict";
import { afterEach, test } from "node:test";
import { eventually, open, page, perform, photograph, pick, shows, start } from "./workbench.mjs";

const LINE = ".editor-group-container.active .view-line";

await start({
  "slip.m83": "10 #Double,4; + !\n\n~ Twice: 2 * n\n~ 1% is <n>\n$Double 1% 2 * @\n",
  "old.mse": "X 7 =\nY 8 =\nX. Y. + !\n",
  "new.mse": "7 X:\n8 Y:\nX. Y. + !\n",
  "HANOI.M79": "1 !\n",
  "either.mse": '"A is at " A !\n',
});

afterEach(({ name }) => photograph(name));

async function togglesWith(marker: string): Promise<void> {
  const first = page.locator(LINE).first();
  const before = await first.innerText();
  await first.click({ position: { x: 1, y: 5 } });
  await eventually(async () => {
    await page.keyboard.press("Control+/");
    await eventually(async () => assert.notEqual(await first.innerText(), before));
    const commented = await first.innerText();
    await page.keyboard.press("Control+z");
    await eventually(async () => assert.equal(await first.innerText(), before));
    assert.equal(commented[0], marker);
  });
}

void test("in Restricted Mode a program is coloured and checked", async () => {
  await open("slip.m83");
  await shows(".statusbar-item", "Restricted Mode");
  await page.locator(".squiggly-warning").waitFor();
  await shows(LINE, /stack\s5/);
  const colour = async (text: RegExp): Promise<string | undefined> =>
    (await (await shows(`${LINE} span span`, text)).getAttribute("class"))?.split(" ")[0];
  await eventually(async () => assert.notEqual(await colour(/^10/), await colour(/#Double/)));
});

void test("a hover shows a comment as it is written", async () => {
  await (await shows(`${LINE} span span`, /#Double/)).hover();
  const hover = await shows(".monaco-hover", "Twice");
  await eventually(async () => assert.match(await hover.innerText(), /Twice: 2 \* n\n1% is <n>/));
});

void test("a quick fix mends a slip", async () => {
  await page.keyboard.press("Escape");
  await (await shows(LINE, /^\$D/)).click({ position: { x: 10, y: 5 } });
  await page.locator(".codicon-lightbulb-autofix, .codicon-gutter-lightbulb-auto-fix").waitFor();
  await perform("Auto Fix...");
  await page.locator(".squiggly-warning").waitFor({ state: "detached" });
  assert.doesNotMatch(await (await shows(LINE, /^\$D/)).innerText(), /ouble/);
});

void test("the comment marker follows the dialect", async () => {
  for (const [name, text, marker] of [
    ["old.mse", /^X\s7/, "'"],
    ["new.mse", /^7\sX/, "~"],
    ["HANOI.M79", /^1\s!/, "'"],
    ["old.mse", /^X\s7/, "'"],
  ] as const) {
    await open(name);
    await shows(LINE, text);
    await shows(LINE, /stack\s0/);
    await togglesWith(marker);
  }
  await page.keyboard.press("Control+a");
  await page.keyboard.type("9 Z: Z. !");
  await shows(LINE, /^9\sZ: *\sZ\.\s!.*stack\s0/);
  await togglesWith("~");
});

void test("Show C reads the file in its language mode", async () => {
  await open("either.mse");
  await perform("Change Language Mode");
  await shows(".quick-input-list .label-name", "Auto Detect");
  await pick("Mouse-79");
  await shows(".statusbar-item", "Mouse-79");
  await perform("Mouse: Show C");
  await shows(LINE, /mouse_print_integer\(1\b/);
});

void test("Run reads the file in its language mode, once the folder is trusted", async () => {
  await perform("Workspaces: Manage Workspace Trust");
  await (await shows(".workspace-trust-editor .monaco-button", /^Trust$/)).click();
  await page
    .locator(".statusbar-item", { hasText: "Restricted Mode" })
    .waitFor({ state: "detached" });
  await perform("View: Focus First Editor Group");
  await open("either.mse");
  await perform("Mouse: Run");
  await shows(".xterm-rows", /A\sis\sat\s1/);
});
