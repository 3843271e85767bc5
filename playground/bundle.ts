// Bundles the page and its worker into dist, with the project's examples and lessons.

import { build } from "esbuild";
import { readExamples, readLessons } from "./content";

await build({
  entryPoints: ["src/index.html", "src/style.css", "src/main.ts", "src/worker.ts"],
  loader: { ".html": "copy" },
  define: {
    BUNDLED_EXAMPLES: JSON.stringify(readExamples()),
    BUNDLED_LESSONS: JSON.stringify(readLessons()),
  },
  bundle: true,
  minify: true,
  target: "es2022",
  outdir: "dist",
});
