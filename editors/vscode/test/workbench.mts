// Starts code-server on the loopback address with the packaged extension, and opens it in Chromium.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { existsSync, mkdirSync, mkdtempSync, readdirSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { delimiter, join, resolve } from "node:path";
import { after } from "node:test";
import { type Locator, chromium } from "playwright-core";

const TARGET = resolve("../../target");
const CODE_SERVER = join(TARGET, "code-server/node_modules/code-server/out/node/entry.js");
const PATIENCE = 120_000;

const home = mkdtempSync(join(tmpdir(), "mouse2c-vscode-"));
const folder = join(home, "programs");
mkdirSync(folder);
mkdirSync(join(home, "data/User"), { recursive: true });
const settings = {
  "mouse2c.path": process.env.MOUSE2C ?? join(TARGET, "debug/mouse2c"),
  "files.autoSave": "off",
  "security.workspace.trust.startupPrompt": "never",
  "terminal.integrated.gpuAcceleration": "off",
  "workbench.startupEditor": "none",
};
writeFileSync(join(home, "data/User/settings.json"), JSON.stringify(settings));

const env = { PATH: process.env.PATH, HOME: home, EXTENSIONS_GALLERY: "{}" };
const command = [CODE_SERVER, "--user-data-dir", join(home, "data")];
const vsix = readdirSync(".").find((name) => name.endsWith(".vsix"));
assert.ok(vsix, "package the extension first");
execFileSync(process.execPath, [...command, "--install-extension", resolve(vsix)], { env });

const flags = ["--bind-addr", "127.0.0.1:0", "--auth", "none"];
flags.push("--disable-telemetry", "--disable-update-check", "--disable-proxy");
const server = spawn(process.execPath, [...command, ...flags], { env });
process.on("exit", () => server.kill());
const site = await new Promise<string>((listening, failed) => {
  let log = "";
  const read = (chunk: Buffer): void => {
    const address = /listening on (http:\S+)\s/.exec((log += chunk.toString()))?.[1];
    if (address) listening(address);
  };
  server.stdout.on("data", read);
  server.stderr.on("data", read);
  server.on("exit", () => failed(new Error(log)));
});

const folders = process.env.PATH?.split(delimiter) ?? [];
const executablePath =
  process.env.CHROMIUM ?? folders.map((each) => join(each, "chromium")).find(existsSync);
assert.ok(executablePath, "install chromium, or name a browser in CHROMIUM");
const args = ["--host-resolver-rules=MAP * ~NOTFOUND, EXCLUDE 127.0.0.1"];
const browser = await chromium.launch({ executablePath, args });
export const page = await browser.newPage({ viewport: { width: 1280, height: 720 } });
page.setDefaultTimeout(PATIENCE);

after(async () => {
  await browser.close();
  server.kill();
  await once(server, "exit");
  rmSync(home, { recursive: true, force: true, maxRetries: 5 });
});

export async function start(programs: Record<string, string>): Promise<void> {
  for (const [name, text] of Object.entries(programs)) writeFileSync(join(folder, name), text);
  await page.goto(`${site}?folder=${encodeURIComponent(folder)}`);
}

export async function shows(selector: string, hasText: string | RegExp): Promise<Locator> {
  const found = page.locator(selector, { hasText }).first();
  await found.waitFor();
  return found;
}

export async function open(name: string): Promise<void> {
  await (await shows(".explorer-item", name)).dblclick();
  await shows(".editor-group-container.active .tab.active", name);
}

export async function pick(choice: string): Promise<void> {
  await page.keyboard.type(choice);
  await (await shows(".quick-input-list .label-name", new RegExp(`^${choice}$`))).click();
}

export async function perform(title: string): Promise<void> {
  await page.keyboard.press("F1");
  await page.locator(".quick-input-box input").waitFor();
  await pick(title);
}

/** Tries until it succeeds, for what nothing on the screen announces. */
export async function eventually(attempt: () => Promise<void>): Promise<void> {
  const deadline = Date.now() + PATIENCE;
  for (;;) {
    try {
      return await attempt();
    } catch (error) {
      if (Date.now() > deadline) throw error;
      await page.waitForTimeout(250);
    }
  }
}

/** Into the folder that SCREENSHOTS names, if it is set. */
export async function photograph(name: string): Promise<void> {
  const { SCREENSHOTS } = process.env;
  if (SCREENSHOTS) await page.screenshot({ path: join(SCREENSHOTS, `${name}.png`) });
}
