// Serves the built site from a subfolder, with no special headers, and opens it in Chromium.

import assert from "node:assert/strict";
import { existsSync, readFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { basename, delimiter, extname, join } from "node:path";
import { after, test } from "node:test";
import { type BrowserContextOptions, type Page, chromium } from "playwright-core";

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

const folders = process.env.PATH?.split(delimiter) ?? [];
const executablePath =
  process.env.CHROMIUM ?? folders.map((folder) => join(folder, "chromium")).find(existsSync);
assert.ok(executablePath, "install chromium, or name a browser in CHROMIUM");
const browser = await chromium.launch({ executablePath });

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
      const page = await context.newPage();
      await page.goto(site);
      await page.locator("#translation .fold").first().waitFor();
      await body(page);
      assert.deepEqual(faults, []);
    } finally {
      await context.close();
    }
  });
}

export async function write(page: Page, program: string): Promise<void> {
  await page.locator("#editor .cm-content").fill(program);
}

export async function choose(page: Page, example: string): Promise<void> {
  await page.selectOption("#example", example);
  const chosen = (text: string): boolean => !!localStorage.getItem("mouse2c.draft")?.includes(text);
  const file = ["m79", "m83", "m02", "mse"]
    .map((end) => `../examples/${example}.${end}`)
    .find(existsSync);
  await page.waitForFunction(chosen, JSON.stringify(readFileSync(file ?? "", "utf8")));
}

export async function shows(page: Page, selector: string, hasText: string | RegExp): Promise<void> {
  await page.locator(selector, { hasText }).first().waitFor();
}

export async function printed(page: Page): Promise<string> {
  return (await page.locator("#output .printed").allTextContents()).join("");
}

export async function source(page: Page): Promise<string> {
  return (await page.locator("#editor .cm-line").allTextContents()).join("\n");
}

export async function type(page: Page, line: string): Promise<void> {
  await shows(page, "#status", "Waiting for input");
  await page.keyboard.type(`${line}\n`);
}
