import assert from "node:assert/strict";
import path from "node:path";
import { test } from "node:test";
import { execa } from "execa";
import { cliPath, root } from "../support/cli.mjs";

const OTHER_FLAGS = ["--no-opt"];

test("V8 takes the bytecode of the build, and the command runs also where other flags make it refuse", async () => {
  const probe = `import { readFileSync } from "node:fs";
    import { codeCacheOf, compile } from "./ts/cli/code-cache.ts";
    const file = ${JSON.stringify(path.join(root, "dist", "run.js"))};
    console.log(compile(file, readFileSync(codeCacheOf(file))).cachedDataRejected);`;
  const rejected = async (flags) =>
    (await execa(process.execPath, [...flags, "--import=tsx", "--input-type=module"], { cwd: root, input: probe }))
      .stdout;
  assert.equal(await rejected([]), "false");
  assert.equal(await rejected(OTHER_FLAGS), "true");
  assert.match((await execa(process.execPath, [...OTHER_FLAGS, cliPath, "--help"])).stdout, /--format/);
});
