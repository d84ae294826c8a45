import { rm, writeFile } from "node:fs/promises";
import path from "node:path";
import { type BuildOptions, build } from "esbuild";
import { writeDeclarations } from "./declarations.ts";
import { licences } from "./licences.ts";
import { root } from "./stale.mjs";

const dist = path.join(root, "dist");

// Dependencies are bundled: Node loads a few large files several times faster than hundreds of small ones.
const COMMON = {
  absWorkingDir: root,
  bundle: true,
  platform: "node",
  target: "node20.0",
  // jsonc-parser's main file hides its imports from bundlers.
  mainFields: ["module", "main"],
  metafile: true,
  // Names are kept, so that a stack still says something.
  minifySyntax: true,
  minifyWhitespace: true,
  logLevel: "warning",
} satisfies BuildOptions;

/** Writes the command line and the API into dist/. */
export async function bundle(): Promise<void> {
  await rm(dist, { recursive: true, force: true });
  const results = await Promise.all([
    build({
      ...COMMON,
      entryPoints: { cli: "ts/cli/main.ts" },
      outdir: dist,
      format: "esm",
      splitting: true,
      banner: {
        js: 'import { createRequire as requireFrom } from "node:module";\nconst require = requireFrom(import.meta.url);',
      },
    }),
    // `import` and `require` share this one file, so that a report or an error from either is known to both.
    build({
      ...COMMON,
      entryPoints: ["ts/index.ts"],
      outfile: path.join(dist, "index.cjs"),
      format: "cjs",
      define: { "import.meta.url": "bundleUrl" },
      banner: { js: '"use strict";\nconst bundleUrl = require("node:url").pathToFileURL(__filename).href;' },
    }),
  ]);
  for (const name of ["index.js", "index.d.ts"])
    await writeFile(path.join(dist, name), 'export * from "./index.cjs";\n');
  writeDeclarations(dist);
  const bundled = results.flatMap(({ metafile }) => Object.keys(metafile.inputs));
  await writeFile(path.join(dist, "THIRD-PARTY-LICENSES.txt"), await licences(bundled));
}
