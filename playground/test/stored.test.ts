// The formats of links and of local storage, old and new.

import assert from "node:assert/strict";
import { inflateSync } from "node:zlib";
import type { Page } from "playwright-core";
import {
  append,
  choose,
  copied,
  fillStorage,
  ownPrograms,
  pageTest,
  prepare,
  run,
  screen,
  shows,
  site,
  source,
  texts,
  visit,
  write,
} from "./browser";

// People have these. Add to them, and never change them.
const TEXT = '"Grüß dich 🐭!" 7 2 / !';
const VERSION_1 = { version: 1, text: TEXT, dialect: "2002", language: "rust", level: 2 };
const VERSION_1_LINK =
  "#program=eJyrVipLLSrOzM9TsjLUUSpJrShRslKKUXIvOrzn8HyFlMzkDIUP8yesVYxRUjBXMFLQV1BU0lFKyUzMSU0GqTQyMDBS0lHKScxLL01MT1WyUioqLS4BiaSWpeYoWRnVAgBBzR9x";
const VERSION_2 = { ...VERSION_1, version: 2, name: "My lesson 1", input: "1 2\n", origin: null };
const VERSION_2_LINK =
  "#program=eJwdjcsNwjAQRFvZ7NkSiS9IaYATHfhiJSuzklkjfyIiRA90kArogFsaogRsrm_ezDxwoZg4CI5aodgr4YjnFTylFAQGVBgiO665FO8VZrrnqhg8xf2zbzDzdIHv9np3BuEIGg7Q1dLM1tPUTN33ugJvxRXr2nwsKTdCC_n_LcutNHUAbQSfPyRmLyQ";

async function holdsThePinnedProgram(page: Page): Promise<void> {
  await shows(page, "#translation", "Grüß dich");
  assert.equal(await source(page), TEXT);
  const settings = ["#dialect", "#language", "#level"].map((id) => page.inputValue(id));
  assert.deepEqual(await Promise.all(settings), ["2002", "rust", "2"]);
}

async function store(page: Page, items: Record<string, object>): Promise<void> {
  await page.evaluate((items) => {
    for (const [key, item] of Object.entries(items))
      localStorage.setItem(key, JSON.stringify(item));
  }, items);
}

pageTest("a version 1 link opens whole, and runs only when asked", async (page) => {
  await page.goto("about:blank");
  await page.goto(site + VERSION_1_LINK);
  await holdsThePinnedProgram(page);
  await page.reload();
  await holdsThePinnedProgram(page);
  assert.equal(await page.textContent("#status"), "");
  assert.equal(await screen(page), "");
  assert.equal(await run(page), "Grüß dich 🐭\n3.5");
});

pageTest("version 1's three keys become programs, once and whole", async (page) => {
  await store(page, {
    "mouse2c.draft": VERSION_1,
    "mouse2c.earlier": { version: 1, text: "1 !", dialect: "79", language: "c", level: 0 },
    "mouse2c.linked": { ...VERSION_1, text: "2 !", dialect: null },
  });
  await page.reload();
  await holdsThePinnedProgram(page);
  await append(page, " ");
  await page.reload();
  const programs = { Draft: `${TEXT} `, "Earlier draft": "1 !", "From a link": "2 !" };
  assert.deepEqual(await ownPrograms(page), programs);
  await choose(page, "Earlier draft");
  const settings = ["#dialect", "#language", "#level"].map((id) => page.inputValue(id));
  assert.deepEqual(await Promise.all(settings), ["79", "c", "0"]);

  // A tab of version 1 may still be open, and write its keys again.
  const later = { ...VERSION_1, text: "3 !" };
  await store(page, { "mouse2c.draft": later, "mouse2c.linked": later });
  await page.reload();
  assert.deepEqual(await ownPrograms(page), { ...programs, "Draft (2)": "3 !" });
});

pageTest("a version 1 draft opens where there is no room to copy it", async (page) => {
  await store(page, { "mouse2c.draft": VERSION_1 });
  await fillStorage(page);
  await page.reload();
  await holdsThePinnedProgram(page);
  await page.reload();
  assert.deepEqual(await ownPrograms(page), { Draft: TEXT });
});

pageTest("what the page cannot read, it leaves alone", async (page) => {
  const items = { "mouse2c.program.x": { version: 99, text: "1 !" }, "mouse2c.draft": [] };
  await store(page, { ...items, "mouse2c.program.y": VERSION_2 });
  await page.reload();
  assert.deepEqual(await ownPrograms(page), { "My lesson 1": TEXT });
  const kept = await page.evaluate(
    (keys) => keys.map((key) => localStorage.getItem(key)),
    Object.keys(items),
  );
  assert.deepEqual(
    kept,
    Object.values(items).map((item) => JSON.stringify(item)),
  );
});

pageTest(
  "a program, its settings and its input go into a link, and outlast a reload",
  async (page) => {
    await write(page, TEXT);
    await page.selectOption("#dialect", "2002");
    await page.selectOption("#language", "rust");
    await page.selectOption("#level", "2");
    await prepare(page, "1 2\n");
    await page.click("#breakpoint");
    const [address, data = ""] = (await copied(page, "#share")).split("#program=");
    assert.equal(address, site);
    const json = inflateSync(Buffer.from(data, "base64url")).toString();
    assert.deepEqual(JSON.parse(json), { ...VERSION_2, breakpoints: [] });
    await page.reload();
    await holdsThePinnedProgram(page);
    assert.equal(await page.inputValue("#prepared"), "1 2\n");
  },
);

pageTest("a version 2 link opens whole, and is kept from its first edit", async (page) => {
  await page.goto(site + VERSION_2_LINK);
  await holdsThePinnedProgram(page);
  assert.equal(await page.inputValue("#prepared"), "1 2\n");
  assert.deepEqual(await texts(page, "#own option"), []);
  await append(page, " ? !");
  await page.reload();
  assert.equal(page.url(), site);
  assert.deepEqual(await ownPrograms(page), { "My lesson 1": `${TEXT} ? !` });
});

pageTest("without a clipboard, a long link appears whole in a field", async (page) => {
  const text = `~ ${Array.from({ length: 2000 }, (_, n) => (n * 7919) % 10007).join(" ")}\n1 !`;
  await write(page, text);
  await page.evaluate(() => Object.defineProperty(navigator, "clipboard", { value: undefined }));
  await page.click("#share");
  await page.locator("#link").waitFor();
  const link = await page.inputValue("#link");
  assert.ok(link.length > 4000);
  const other = await visit(page.context(), link);
  await shows(other, "#about", "when you edit it");
  assert.equal(await run(other), "1");
});

pageTest("a damaged link says so and changes nothing", async (page) => {
  await write(page, '"mine"');
  await page.goto(site + VERSION_1_LINK.slice(0, -20));
  await shows(page, "#notice", "damaged");
  assert.equal(await source(page), '"mine"');
});

pageTest("stored breakpoints on no line of the text are passed over", async (page) => {
  await store(page, { "mouse2c.draft": { ...VERSION_2, breakpoints: [9, 1, 0, 1.5, "2", 1] } });
  await page.reload();
  await holdsThePinnedProgram(page);
  assert.equal(await page.locator("#editor .breakpoint").count(), 1);
});
