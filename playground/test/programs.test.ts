// No program is lost unless it is deleted.

import assert from "node:assert/strict";
import { readFileSync } from "node:fs";
import type { Page } from "playwright-core";
import {
  append,
  choose,
  copied,
  fillStorage,
  ownPrograms,
  pageTest,
  run,
  shows,
  source,
  texts,
  visit,
  write,
} from "./browser";

const GCD = readFileSync("../examples/gcd.m83", "utf8");

async function create(page: Page, program: string): Promise<void> {
  await page.click("#new");
  await write(page, program);
}

async function remove(page: Page, button: string): Promise<void> {
  await page.click("#delete");
  await page.locator("#deleting button", { hasText: button }).click();
}

async function open(page: Page, name: string, buffer: Buffer): Promise<void> {
  const [chooser] = await Promise.all([page.waitForEvent("filechooser"), page.click("#open")]);
  await chooser.setFiles({ name, mimeType: "text/plain", buffer });
}

async function save(page: Page): Promise<[name: string, text: string]> {
  const [file] = await Promise.all([page.waitForEvent("download"), page.click("#save")]);
  return [file.suggestedFilename(), readFileSync(await file.path(), "utf8")];
}

pageTest("two tabs each keep their program, and return to it on a reload", async (page) => {
  const other = await visit(page.context());
  await write(page, '"first"');
  await shows(other, "#example", "My lesson 1");
  await write(other, '"second"');
  await page.reload();
  await other.reload();
  assert.deepEqual([await source(page), await source(other)], ['"first"', '"second"']);
  assert.deepEqual(await ownPrograms(page), {
    "My lesson 1": '"first"',
    "My lesson 1 (2)": '"second"',
  });
});

pageTest("a second tab edits a copy of what the first has open", async (page) => {
  await create(page, '"first"');
  const other = await visit(page.context());
  assert.equal(await source(other), '"first"');
  await write(other, '"second"');
  await shows(other, "#notice", "Another tab has “Untitled”");
  await page.close();
  assert.deepEqual(await ownPrograms(other), { Untitled: '"first"', "Untitled (2)": '"second"' });
});

pageTest("without locks, a tab still does not write over another's edit", async (page) => {
  await page
    .context()
    .addInitScript(() => Object.defineProperty(navigator, "locks", { value: undefined }));
  await create(page, "1");
  const other = await visit(page.context());
  await append(page, " 2");
  await other.waitForFunction(() => JSON.stringify(localStorage).includes("1 2"));
  await append(other, " 3");
  assert.deepEqual(await ownPrograms(other), { Untitled: "1 2", "Untitled (2)": "1 3" });
});

pageTest("an edit brings back what another tab has deleted", async (page) => {
  await create(page, "1");
  const other = await visit(page.context());
  await remove(other, "Delete");
  await page.waitForFunction(() => !JSON.stringify(localStorage).includes("Untitled"));
  await append(page, " 2");
  await page.reload();
  assert.deepEqual(await ownPrograms(page), { Untitled: "1 2" });
});

pageTest("undoing never reaches past a reload, or into another program", async (page) => {
  const undo = (): Promise<void> => page.press("#editor .cm-content", "Control+z");
  await create(page, '"mine"');
  await page.reload();
  await undo();
  assert.equal(await source(page), '"mine"');
  await append(page, " 1");
  await choose(page, "gcd");
  await undo();
  assert.equal(await source(page), GCD);
  await choose(page, "Untitled");
  await undo();
  await undo();
  await page.reload();
  assert.deepEqual(await ownPrograms(page), { Untitled: '"mine"' });
});

pageTest("a space in an example makes a copy, and evicts nothing", async (page) => {
  await create(page, '"mine"');
  await choose(page, "gcd");
  await append(page, " ");
  await choose(page, "primes");
  await page.selectOption("#level", "2");
  await choose(page, "gcd");
  assert.equal(await source(page), GCD);
  await page.reload();
  assert.deepEqual(await ownPrograms(page), { "My gcd": `${GCD} `, Untitled: '"mine"' });
});

pageTest("opening one's own link and then an example evicts nothing", async (page) => {
  await create(page, '"mine"');
  await page.goto(await copied(page, "#share"));
  await shows(page, "#about", "when you edit it");
  await choose(page, "gcd");
  await page.reload();
  assert.deepEqual(await ownPrograms(page), { Untitled: '"mine"' });
});

pageTest("a program can be renamed, and is deleted only on a second word", async (page) => {
  await create(page, "1");
  await create(page, "2");
  await page.click("#rename");
  await page.keyboard.type("<b>Two\n");
  await shows(page, "#example", "<b>Two");
  await remove(page, "Cancel");
  await page.reload();
  assert.deepEqual(await ownPrograms(page), { "<b>Two": "2", Untitled: "1" });
  await remove(page, "Delete");
  await page.locator("#own option", { hasText: "Untitled" }).waitFor({ state: "detached" });
  await page.reload();
  assert.deepEqual(await ownPrograms(page), { "<b>Two": "2" });
});

pageTest("full storage is reported, and the program is kept until there is room", async (page) => {
  await create(page, `~ ${"long ".repeat(200)}`);
  await fillStorage(page);
  await create(page, '"mine"');
  await shows(page, "#trouble", /storage is full.*Untitled \(2\)/);
  await choose(page, "gcd");
  assert.equal((await ownPrograms(page))["Untitled (2) (not stored)"], '"mine"');
  await choose(page, "Untitled");
  await remove(page, "Delete");
  await page.locator("#trouble").waitFor({ state: "hidden" });
  await page.reload();
  assert.deepEqual(await ownPrograms(page), { "Untitled (2)": '"mine"' });
});

pageTest("storage that is off is reported, and leaving then asks first", async (page) => {
  await page.addInitScript(() => {
    for (const name of ["localStorage", "sessionStorage"]) {
      Object.defineProperty(window, name, { get: document.querySelector.bind(document, "") });
    }
  });
  await page.reload();
  await shows(page, "#trouble", "storage is off");
  await create(page, "6 7 * !");
  await choose(page, "gcd");
  await choose(page, "Untitled (not stored)");
  assert.equal(await run(page), "42");
  const [dialog] = await Promise.all([
    page.waitForEvent("dialog"),
    page.close({ runBeforeUnload: true }),
  ]);
  assert.equal(dialog.type(), "beforeunload");
  await dialog.dismiss();
});

pageTest("files open as the command line reads them", async (page) => {
  const files: [string, Buffer, string][] = [
    ["wide.mse", Buffer.from('\ufeff"é🐭"\r\n1 !', "utf16le"), '"é🐭"\n1 !'],
    ["CPM.MSE", Buffer.from('"é"\r2 !\x1a\x1a junk', "latin1"), '"é"\n2 !'],
    ["HALF.M02", Buffer.from("\ufeff7 2 / !"), "7 2 / !"],
  ];
  for (const [name, bytes, text] of files) {
    await open(page, name, bytes);
    await shows(page, "#example", name.slice(0, -4));
    assert.equal(await source(page), text);
  }
  assert.equal(await run(page), "3.5");
  await open(page, "huge.mse", Buffer.alloc((4 << 20) + 1, " "));
  await shows(page, "#notice", "huge.mse could not be opened: the limit is 4 MiB");
  assert.deepEqual(await texts(page, "#own option"), ["CPM", "HALF", "wide"]);
});

pageTest("a file dropped on the editor opens beside the program that was there", async (page) => {
  await create(page, '"mine"');
  const dataTransfer = await page.evaluateHandle(() => {
    const transfer = new DataTransfer();
    transfer.items.add(new File(["1 !\r\n"], "dropped.mse"));
    return transfer;
  });
  await page.dispatchEvent("#editor .cm-line", "drop", { dataTransfer });
  await shows(page, "#example", "dropped");
  assert.deepEqual(await ownPrograms(page), { dropped: "1 !\n", Untitled: '"mine"' });
});

pageTest("a saved file holds the text, and a dialect that would not be guessed", async (page) => {
  await create(page, '"é" 7 2 - !');
  assert.deepEqual(await save(page), ["Untitled.mse", '"é" 7 2 - !']);
  await page.selectOption("#dialect", "79-fuller");
  const [, text] = await save(page);
  await open(page, "again.mse", Buffer.from(text));
  await shows(page, "#reason", "Dialect 79-fuller, because a comment names it");
  assert.equal(await run(page), "é-5");
});
