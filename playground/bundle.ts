// Bundles the page and its worker into dist, with the project's examples.

import { build } from "esbuild";
import { existsSync, readFileSync, readdirSync } from "node:fs";
import { parse } from "node:path";
import type { Example } from "./src/examples";

const DIALECTS: Record<string, string | null> = {
  ".m79": "79",
  ".m83": "83",
  ".m02": "2002",
  ".mse": null,
};

const read = (file: string): string => readFileSync(`../examples/${file}`, "utf8");

const examples = readdirSync("../examples").flatMap((file): Example[] => {
  const { name, ext } = parse(file);
  const dialect = DIALECTS[ext];
  const input = existsSync(`../examples/${name}.in`) ? read(`${name}.in`) : null;
  return dialect === undefined ? [] : [{ name, text: read(file), dialect, input }];
});

await build({
  entryPoints: ["src/index.html", "src/style.css", "src/main.ts", "src/worker.ts"],
  loader: { ".html": "copy" },
  define: { BUNDLED_EXAMPLES: JSON.stringify(examples) },
  bundle: true,
  minify: true,
  target: "es2022",
  outdir: "dist",
});
