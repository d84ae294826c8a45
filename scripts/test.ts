// Runs the Go tests, then the TypeScript tests. Given files, it runs just those.
import { readdirSync } from "node:fs";
import { availableParallelism } from "node:os";
import path from "node:path";
import { execa } from "execa";
import { root } from "./stale.mjs";

const run = execa({ cwd: root, stdio: "inherit", reject: false });
const given = process.argv.slice(2).map((file) => path.resolve(file));

// The install tests build the project several times over, so they run only when they are named.
const all = readdirSync(path.join(root, "test"), { recursive: true, encoding: "utf8" })
  .filter((file) => file.endsWith(".test.mjs") && path.dirname(file) !== "install")
  .map((file) => path.join("test", file))
  .sort();

const go = given.length > 0 ? undefined : await run("go", ["test", "./..."], { cwd: path.join(root, "go-analyzers") });
const flags = ["--import=tsx", "--test", "--test-reporter=spec", `--test-concurrency=${availableParallelism()}`];
const node = await run(process.execPath, [...flags, ...(given.length > 0 ? given : all)]);
process.exitCode = go?.failed || node.failed ? 1 : 0;
