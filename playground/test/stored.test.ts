import assert from "node:assert/strict";
import { inflateSync } from "node:zlib";
import type { Page } from "playwright-core";
import { choose, pageTest, printed, shows, site, source, write } from "./browser";

// People have these. Add to them, and never change them.
const TEXT = '"Grüß dich 🐭!" 7 2 / !';
const VERSION_1 = { version: 1, text: TEXT, dialect: "2002", language: "rust", level: 2 };
const VERSION_1_LINK =
  "#program=eJyrVipLLSrOzM9TsjLUUSpJrShRslKKUXIvOrzn8HyFlMzkDIUP8yesVYxRUjBXMFLQV1BU0lFKyUzMSU0GqTQyMDBS0lHKScxLL01MT1WyUioqLS4BiaSWpeYoWRnVAgBBzR9x";

async function holdsThePinnedProgram(page: Page): Promise<void> {
  await shows(page, "#translation", "Grüß dich");
  assert.equal(await source(page), TEXT);
  const settings = ["#dialect", "#language", "#level"].map((id) => page.inputValue(id));
  assert.deepEqual(await Promise.all(settings), ["2002", "rust", "2"]);
}

pageTest("a version 1 link opens whole, and runs only when asked", async (page) => {
  await page.goto("about:blank");
  await page.goto(site + VERSION_1_LINK);
  await holdsThePinnedProgram(page);
  assert.equal(await page.textContent("#status"), "");
  assert.equal(await printed(page), "");
  await page.click("#run");
  await shows(page, "#status", "Finished");
  assert.equal(await printed(page), "Grüß dich 🐭\n3.5");
});

pageTest("a version 1 draft opens whole", async (page) => {
  await page.evaluate(
    (json) => localStorage.setItem("mouse2c.draft", json),
    JSON.stringify(VERSION_1),
  );
  await page.reload();
  await holdsThePinnedProgram(page);
});

pageTest("the program and its settings go into a link, and outlast a reload", async (page) => {
  await write(page, TEXT);
  await page.selectOption("#dialect", "2002");
  await page.selectOption("#language", "rust");
  await page.selectOption("#level", "2");
  await page.click("#share");
  await shows(page, "#notice", "clipboard");
  const [address, data = ""] = (await page.evaluate(() => navigator.clipboard.readText())).split(
    "#program=",
  );
  assert.equal(address, site);
  assert.deepEqual(JSON.parse(inflateSync(Buffer.from(data, "base64url")).toString()), VERSION_1);
  await page.reload();
  await holdsThePinnedProgram(page);
});

pageTest("a link or an example does not lose the draft", async (page) => {
  await write(page, '"mine"');
  await page.goto(site + VERSION_1_LINK);
  await holdsThePinnedProgram(page);
  await choose(page, "gcd");
  await page.selectOption("#example", "earlier draft");
  assert.equal(await source(page), '"mine"');
});

pageTest("a damaged link says so and changes nothing", async (page) => {
  await write(page, '"mine"');
  await page.goto(site + VERSION_1_LINK.slice(0, -20));
  await shows(page, "#notice", "damaged");
  assert.equal(await source(page), '"mine"');
});
