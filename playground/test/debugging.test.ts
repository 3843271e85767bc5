// Breakpoints, stepping, and the state of a paused or failed program.

import assert from "node:assert/strict";
import type { Page } from "playwright-core";
import { append, choose, pageTest, press, run, screen, shows, texts, type, write } from "./browser";

/** Long enough for a run to change to fast code. */
const LONG = "( K. 1 + K: K. 70000 < ^ )";

async function key(page: Page, name: string, status: string): Promise<void> {
  await page.keyboard.press(name);
  await shows(page, "#status", status);
}

async function markLine(page: Page, line: number): Promise<void> {
  await page.locator("#editor .cm-lineNumbers").getByText(`${line}`, { exact: true }).click();
}

/** The text of each match, with a blank between its innermost parts. */
function lines(page: Page, selector: string): Promise<string[]> {
  return page
    .locator(selector)
    .evaluateAll((all) => all.map((each) => (each as HTMLElement).innerText.replace(/\s+/g, " ")));
}

pageTest("the stepper goes into a parameter", async (page) => {
  await write(page, "3 x: #Twice, x. 1 + x: ; x. !\n$T 1% 1% @");
  for (const column of [1, 3, 4]) await press(page, "#step", `Paused at 1:${column},`);
  await shows(page, "#operator", "Next: : ( Y X -- ) Stores Y at address X.");
  for (const at of ["1:6,", "2:4, in macro T", "2:5", "1:14"])
    await key(page, "F7", `Paused at ${at}`);
  assert.deepEqual(await lines(page, "#chain > li"), [
    "parameter 1 of macro T from 2:5",
    "macro T from 1:6",
    "the main program x = 3",
  ]);
  await shows(page, "#chain .in-scope", "the main program");
  await press(page, "#step", "Paused at 1:15");
  await press(page, "#step", "Paused at 1:17");
  assert.deepEqual(await texts(page, "#stack li"), ["3"]);
  await key(page, "Shift+F8", "Paused at 2:7");
  await shows(page, "#chain .changed", "x = 4");
  await press(page, "#next", "Paused at 2:8");
  await press(page, "#next", "Paused at 2:10");
  assert.equal(await run(page), "5");
});

pageTest("the stepper explains a call in whole sentences", async (page) => {
  await write(page, "#Seven; !\n~ Gives seven\n$S 7 @");
  await press(page, "#step", "Paused at 1:1,");
  await shows(page, "#operator", /\. Gives seven\.$/);
});

pageTest("Run stops at each breakpoint, and Ctrl+Enter continues", async (page) => {
  await write(page, `"once"\n( 2 N. - ^\nN. 1 + N:\nN. ! )`);
  await page.keyboard.press("F9");
  await markLine(page, 1);
  await press(page, "#run", "Paused at 1:1");
  assert.equal(await page.textContent("#run"), "Continue");
  for (const count of [1, 2]) {
    await page.keyboard.press("Control+Enter");
    await shows(page, "#chain", `N = ${count}`);
    await shows(page, "#status", "Paused at 4:1");
  }
  await key(page, "Control+Enter", "Finished");
  assert.equal(await screen(page), "once12");
});

pageTest("F8 steps, and leaves the cursor alone though there is a warning", async (page) => {
  await write(page, "1 !\n$U @ ~ ");
  await shows(page, "#faults", "never called");
  await key(page, "F8", "Paused at 1:1");
  await page.keyboard.type("here");
  await shows(page, "#editor .tok-comment", "~ here");
  await shows(page, "#status", "Stopped by an edit");
});

pageTest("Escape ends an endless loop, and the next program runs", async (page) => {
  await write(page, `"going" ( )`);
  await page.keyboard.press("Control+Enter");
  await shows(page, "#output", "going");
  await key(page, "Escape", "Stopped");
  assert.equal(await run(page, "6 7 * !"), "42");
});

pageTest("Step pauses a run at full speed, which goes on with nothing amiss", async (page) => {
  // At each round it checks two counters, and a value left on the stack.
  await write(
    page,
    `"once" 77 #Forever, #Pick,2,0,#Count,N;; N. 100000 = [ "fast" ] ;
     $F ( 1% ) @
     $P 1% 1 + % @
     $C 1% . 1 + 1% :  3000000 . 1 + 3000000 :  k: k.  k. 77 = 1% . 3000000 . = * 0 = [ "wrong" $ ] @`,
  );
  await page.click("#run");
  await shows(page, "#output", "fast");
  let count = 100_000;
  for (let round = 0; round < 4; round++) {
    await press(page, "#step", "Paused");
    const counted = Number(/N = (\d+)/.exec((await texts(page, "#chain")).join())?.[1]);
    assert.ok(counted >= count);
    count = counted;
    await page.click("#run");
    await page.locator("#stepper").waitFor({ state: "hidden" });
    await page.waitForTimeout(200);
  }
  await markLine(page, 3);
  await shows(page, "#status", "Paused at 3:");
  assert.deepEqual(await texts(page, "#stack li"), ["77"]);
  assert.equal(await screen(page), "oncefast");
});

pageTest("Step while it waits for input pauses after the read", async (page) => {
  for (const read of ["?    ", "&?HEX"]) {
    await write(page, `${LONG}\n5 ${read} + !`);
    await press(page, "#run", "Waiting");
    await page.keyboard.press("F7");
    await shows(page, "#stack", "5");
    await type(page, "2");
    await shows(page, "#status", "Paused at 2:9");
    assert.deepEqual(await texts(page, "#stack li"), ["5", "2"]);
    assert.equal(await run(page), "2\n7");
  }
});

pageTest("an error is marked in the editor, with its calls and their variables", async (page) => {
  await write(page, `"so far" 9 A: #F,1;\n$F 1% n: n. [ #F,n. 1 -; ] 6 n. / @`);
  await press(page, "#run", "Failed");
  assert.equal(await screen(page), "so far");
  assert.deepEqual(await texts(page, "#failure p"), [
    "Error at 2:33: division by zero",
    "in macro F, called at 2:15",
    "in macro F, called at 1:15",
  ]);
  assert.equal(await page.textContent("#editor .failed"), "/");
  assert.deepEqual(await texts(page, "#stack li"), ["6", "0"]);
  assert.deepEqual(await lines(page, "#chain > li"), [
    "macro F from 2:15 n = 0",
    "macro F from 1:15 n = 1",
    "the main program A = 9",
  ]);
  await append(page, " ");
  assert.equal(await page.locator("#editor .failed, #failure p").count(), 0);
});

pageTest("a run that ends in a macro, or leaves values behind, says so", async (page) => {
  for (const [program, remark] of [
    [
      "#S,3; !\n$S 1% 1% *",
      "It ended inside macro S; only @ returns from a macro. It left 9 on the stack.",
    ],
    [`${LONG} 1 2 K.`, "It left 3 values on the stack."],
    ["#S,3; !\n$S 1% 1% * @", ""],
  ]) {
    await run(page, program);
    assert.equal(await page.textContent("#remark"), remark);
  }
});

pageTest("a failure at full speed shows no stack rather than a wrong one", async (page) => {
  await write(page, `${LONG} 8 500 :\n1 0 /\n$ \n~`);
  await press(page, "#run", "Failed");
  await shows(page, "#stack", "Not kept at full speed");
  await shows(page, "#chain", "K = 70000");
  assert.equal((await lines(page, "#memory tr"))[1], "500 8 · · · · · · · · ·");
  await markLine(page, 4);
  await page.click("#run");
  await shows(page, "#stack .value", "0");
  assert.deepEqual(await texts(page, "#stack li"), ["1", "0"]);
});

pageTest(
  "memory shows arrays, with their zeros, but not the variables of past calls",
  async (page) => {
    await write(page, "#M; 0 101 : 7 102 : 2.5 3000000 : 4 12 &STO\n9 110 : 1 !\n$M 5 a: @");
    await markLine(page, 2);
    await press(page, "#run", "Paused");
    const rows = (id: string): Promise<string[]> => lines(page, `#${id} tr:has(td)`);
    assert.deepEqual(await rows("memory"), [
      "100 · 0 7 · · · · · · ·",
      "3000000 2.5 · · · · · · · · ·",
    ]);
    assert.deepEqual(await rows("array"), ["10 · · 4 · · · · · · ·"]);
    for (const column of [3, 7, 9]) await press(page, "#step", `Paused at 2:${column},`);
    assert.deepEqual(await texts(page, "#memory .changed"), ["9"]);
  },
);

pageTest("breakpoints outlast a reload, each with its own program", async (page) => {
  await page.click("#new");
  await write(page, "1 !\n2 !");
  await markLine(page, 2);
  await page.press("#editor .cm-content", "Control+Home");
  await page.keyboard.insertText("0 !\n");
  await choose(page, "lesson:mean");
  await markLine(page, 9);
  await page.reload();
  await press(page, "#run", "Paused at 9:");
  assert.deepEqual(await texts(page, "#own option"), ["Untitled"]);
  await choose(page, "Untitled");
  await press(page, "#run", "Paused at 3:1");
  await page.click("#new");
  assert.equal(await run(page, "1 !\n2 !\n3 !"), "123");
});

pageTest("Out finishes the macro, past a breakpoint that then still holds", async (page) => {
  await write(page, "#C; #C;\n$C 3 n: ( n. ^\nn. ! n. 1 - n: ) @");
  await markLine(page, 3);
  await press(page, "#run", "Paused at 3:1");
  await press(page, "#finish", "Paused at 1:5, in the main program");
  assert.equal(await screen(page), "321");
  await press(page, "#run", "Paused at 3:1");
});

pageTest("a letter's address is named on the stack, and an equal number is not", async (page) => {
  await write(page, "7 A: #M,A;\n$M 41 p: 41 1% p\n. 1 + p 0 +\n! @");
  await markLine(page, 3);
  await markLine(page, 4);
  await press(page, "#run", "Paused at 3:1");
  const kept = ["41", "0 (address of A)"];
  assert.deepEqual(await texts(page, "#stack li"), [...kept, "41 (address of p)"]);
  await shows(page, "#operator", "at address X. Here X is the address of p.");
  await press(page, "#step", "Paused at 3:3");
  assert.deepEqual(await texts(page, "#stack li"), [...kept, "41"]);
  await press(page, "#run", "Paused at 4:1");
  assert.deepEqual(await texts(page, "#stack li"), [...kept, "42", "41"]);
});

pageTest("an address keeps its name while the program waits for input", async (page) => {
  await page.selectOption("#dialect", "79");
  await write(page, "N ?\n= N. !");
  await markLine(page, 2);
  await page.click("#run");
  await type(page, "5");
  await shows(page, "#operator", "at address Y. Here Y is the address of N.");
  assert.deepEqual(await texts(page, "#stack li"), ["14 (address of N)", "5"]);
});

pageTest("a run that finishes shows its arrays, if it has any", async (page) => {
  await choose(page, "lesson:arrays");
  await run(page);
  assert.deepEqual(await lines(page, "#memory tr:has(td)"), ["3000000 0 1 4 9 16 25 · · · ·"]);
  assert.equal(await page.locator("#stepper .changed").count(), 0);
  await run(page, "5 N: #S; $S 6 n: @");
  assert.ok(await page.isHidden("#stepper"));
});
