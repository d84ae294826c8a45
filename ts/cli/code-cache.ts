// Compiling the command line anew on each start is a large share of a warm run, so the build keeps V8's bytecode
// beside it. It serves only the very Node that made it; any other compiles as usual.
import { existsSync, readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { fileURLToPath } from "node:url";
import { Script } from "node:vm";

export const codeCacheOf = (file: string) => `${file}.${process.version}-${process.platform}-${process.arch}.v8`;

/** Compiles a CommonJS file into a function, as Node does. */
export function compile(file: string, cachedData?: Buffer): Script {
  const source = `(function (module, require, __filename) {${readFileSync(file, "utf8")}\n})`;
  return new Script(source, { filename: file, cachedData });
}

/** As `require`, with the bytecode if it is there. */
export function loadBundle(url: URL): unknown {
  const file = fileURLToPath(url);
  const script = compile(file, existsSync(codeCacheOf(file)) ? readFileSync(codeCacheOf(file)) : undefined);
  const loaded = { exports: {} };
  script.runInThisContext()(loaded, createRequire(url), file);
  return loaded.exports;
}
