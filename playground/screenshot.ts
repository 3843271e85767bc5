// Takes the README's picture of the built site: the quicksort, paused inside its recursion.

import { context } from "esbuild";
import type { Locator } from "playwright-core";
import { launchChromium } from "./chromium";

const [server, browser] = await Promise.all([context({}), launchChromium()]);
try {
  const { port } = await server.serve({ servedir: "dist", host: "127.0.0.1", port: 0 });
  const page = await browser.newPage({ viewport: { width: 1280, height: 800 } });
  const shows = (selector: string, hasText: string): Promise<void> =>
    page.locator(selector, { hasText }).first().waitFor();
  const line = (hasText: string): Locator => page.locator("#editor .cm-line", { hasText });

  await page.goto(`http://127.0.0.1:${port}/`);
  await page.selectOption("#example", "sort");
  await shows("#translation", "quicksort");
  await line("#Xchange,i.,h.;").click();
  await page.click("#breakpoint");
  await page.click("#run");
  await shows("#status", "Waiting for input");
  await page.keyboard.type("8\n31 4 15 92 65 35 8 27\n");
  await shows("#status", "Paused");
  await page.click("#run");
  await page.locator("#chain > li").nth(2).waitFor();
  // Past the end of the text, where no tooltip opens.
  await line("#Xchange,i.,j.;").hover({ position: { x: 520, y: 8 } });
  // Scrolling and colouring finish over the next few frames.
  await page.waitForTimeout(1000);
  await page.screenshot({ path: "../docs/playground.png" });
} finally {
  await Promise.all([server.dispose(), browser.close()]);
}
