// Serves the built site from a subfolder, with no special headers, and opens it in Chromium.

import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { basename, extname, join } from "node:path";
import { after, test } from "node:test";
import type { BrowserContext, BrowserContextOptions, Page } from "playwright-core";
import { launchChromium } from "../chromium";

const TYPES: Record<string, string> = { ".html": "text/html", ".css": "text/css" };

const server = createServer(({ url = "" }, response) => {
  const file = join("dist", url.endsWith("/") ? "index.html" : basename(url));
  const isFound = url.startsWith("/mouse/") && existsSync(file);
  response.writeHead(isFound ? 200 : 404, {
    "content-type": TYPES[extname(file)] ?? "text/javascript",
  });
  response.end(isFound ? readFileSync(file) : "");
});
await new Promise<void>((listening) => server.listen(0, "127.0.0.1", listening));
export const site = `http://127.0.0.1:${(server.address() as AddressInfo).port}/mouse/`;

const browser = await launchChromium();

after(async () => {
  await browser.close();
  server.close();
});

/** Every test also shows that the page throws nothing, and asks for nothing from elsewhere. */
export function pageTest(
  name: string,
  body: (page: Page) => Promise<void>,
  options: BrowserContextOptions = {},
): void {
  void test(name, async () => {
    const permissions = ["clipboard-read", "clipboard-write"];
    const context = await browser.newContext({ permissions, ...options });
    const faults: string[] = [];
    context.on(
      "request",
      (request) => request.url().startsWith(site) || faults.push(request.url()),
    );
    context.on("weberror", (error) => faults.push(error.error().message));
    context.on("console", (message) => message.type() === "error" && faults.push(message.text()));
    try {
      await body(await visit(context));
      assert.deepEqual(faults, []);
    } finally {
      await context.close();
    }
  });
}

export async function visit(context: BrowserContext, address = site): Promise<Page> {
  const page = await context.newPage();
  await page.goto(address);
  await shows(page, "#reason", "Dialect");
  return page;
}

export async function write(page: Page, program: string): Promise<void> {
  await page.locator("#editor .cm-content").fill(program);
}

/** Types at the end of the program. */
export async function append(page: Page, text: string): Promise<void> {
  await page.focus("#editor .cm-content");
  await page.keyboard.press("Control+End");
  await page.keyboard.insertText(text);
}

/** By its name in the list, or its key. */
export async function choose(page: Page, program: string): Promise<void> {
  await page.selectOption("#example", program);
}

export async function shows(page: Page, selector: string, hasText: string | RegExp): Promise<void> {
  await page.locator(selector, { hasText }).first().waitFor();
}

export function texts(page: Page, selector: string): Promise<string[]> {
  return page.locator(selector).allTextContents();
}

export async function press(page: Page, button: string, status: string): Promise<void> {
  await page.click(button);
  await shows(page, "#status", status);
}

/** What a button puts on the clipboard. */
export async function copied(page: Page, button: string): Promise<string> {
  await page.evaluate(() => document.getElementById("notice")?.replaceChildren());
  await page.click(button);
  await shows(page, "#notice", /Copied|clipboard/);
  return page.evaluate(() => navigator.clipboard.readText());
}

/** What the terminal shows, with the echo of the input and without the last line break. */
export function screen(page: Page): Promise<string> {
  return copied(page, "#copy-output");
}

export async function run(page: Page, program?: string): Promise<string> {
  if (program !== undefined) await write(page, program);
  await press(page, "#run", "Finished");
  return screen(page);
}

export async function source(page: Page): Promise<string> {
  return (await texts(page, "#editor .cm-line:not(:has(.cm-placeholder))")).join("\n");
}

/** The text of each of the person's programs, by name, as opening it shows. */
export async function ownPrograms(page: Page): Promise<Record<string, string>> {
  const found: Record<string, string> = {};
  for (const label of await texts(page, "#own option")) {
    await choose(page, label);
    found[label] = await source(page);
  }
  return found;
}

export async function type(page: Page, line: string): Promise<void> {
  await shows(page, "#status", "Waiting for input");
  await page.keyboard.type(`${line}\n`);
}

export async function prepare(page: Page, input: string): Promise<void> {
  if (!(await page.isVisible("#prepared"))) await page.click("#preparing summary");
  await page.fill("#prepared", input);
}

/** Leaves no room in local storage. */
export async function fillStorage(page: Page): Promise<void> {
  await page.evaluate(() => {
    for (let size = 1 << 23; size >= 1; size >>= 1) {
      try {
        localStorage.setItem("filler", (localStorage.getItem("filler") ?? "") + "x".repeat(size));
      } catch {
        // Half as much may fit.
      }
    }
  });
}
