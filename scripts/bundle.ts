import { rm, writeFile } from "node:fs/promises";
import path from "node:path";
import { setFlagsFromString } from "node:v8";
import { build, type Plugin } from "esbuild";
import { codeCacheOf, compile } from "../ts/cli/code-cache.ts";
import { writeDeclarations } from "./declarations.ts";
import { licences } from "./licences.ts";
import { root } from "./stale.mjs";

const dist = path.join(root, "dist");

/** The language server's libraries would add a quarter to what every run of the command line has to load. */
const serverApart: Plugin = {
  name: "server-apart",
  setup: ({ onResolve }) =>
    onResolve({ filter: /^\.\.\/lsp\/server\.ts$/ }, () => ({ path: "./lsp.js", external: true })),
};

/** Each import of one of Node's modules would copy all its exports. This way that is done once for each module. */
const builtinsOnce: Plugin = {
  name: "builtins-once",
  setup({ onResolve, onLoad }) {
    onResolve({ filter: /^node:/ }, ({ path, kind, namespace }) =>
      kind === "import-statement" && namespace === "file" ? { path, namespace: "builtin" } : undefined,
    );
    onLoad({ filter: /^node:/, namespace: "builtin" }, ({ path }) => ({
      contents: `export default require("${path}"); export * from "${path}";`,
    }));
  },
};

/**
 * Writes the command line and the API into dist/, with their dependencies: Node loads one large file several times
 * faster than hundreds of small ones. All of it is CommonJS, which starts faster, and which `import` and `require`
 * both take on any Node 20.
 */
export async function bundle(): Promise<void> {
  await rm(dist, { recursive: true, force: true });
  const { metafile } = await build({
    absWorkingDir: root,
    entryPoints: { cli: "ts/cli/main.ts", run: "ts/cli/run.ts", lsp: "ts/lsp/server.ts", index: "ts/index.ts" },
    outdir: dist,
    bundle: true,
    format: "cjs",
    platform: "node",
    target: "node20.0",
    // Code that is compiled from a cache has no `import()`. A module imported that way is still run only on demand.
    supported: { "dynamic-import": false },
    define: { "import.meta.url": "bundleUrl" },
    banner: { js: '"use strict";\nconst bundleUrl = require("node:url").pathToFileURL(__filename).href;' },
    // jsonc-parser's main file hides its imports from bundlers.
    mainFields: ["module", "main"],
    // Names are kept, so that a stack still says something.
    minifySyntax: true,
    minifyWhitespace: true,
    plugins: [serverApart, builtinsOnce],
    metafile: true,
    logLevel: "warning",
  });
  await writeFile(path.join(dist, "package.json"), '{ "type": "commonjs" }\n');
  await writeCodeCache(path.join(dist, "run.js"));
  writeDeclarations(dist);
  await writeFile(path.join(dist, "THIRD-PARTY-LICENSES.txt"), await licences(Object.keys(metafile.inputs)));
}

async function writeCodeCache(file: string): Promise<void> {
  // V8 would leave each function for its first call. The flag must be back before the cache is made, which records it.
  setFlagsFromString("--no-lazy");
  const script = compile(file);
  setFlagsFromString("--lazy");
  await writeFile(codeCacheOf(file), script.createCachedData());
}
