import assert from "node:assert/strict";
import { test } from "node:test";
import { analyze } from "../../dist/index.js";
import { check, runCli } from "../support/cli.mjs";
import { makeModule, readFile } from "../support/project.mjs";
import { deadAssignment, unnamedResult } from "../support/samples.mjs";

const project = (settings = {}) =>
  makeModule({
    "a.go": deadAssignment().replaceAll("error", "int"),
    "b.go": unnamedResult(),
    "govet-defer.json": JSON.stringify(settings),
  });
const marks = ({ diagnostics }) => diagnostics.map(({ severity, minor }) => `${severity} ${minor}`);

test("the setting, the flag and the option lower minor findings, and never raise them", async () => {
  assert.deepEqual(marks(await analyze(project())), ["error true", "error false"]);
  const dir = project({ minor: "warn" });
  assert.deepEqual(marks(await analyze(dir)), ["warn true", "error false"]);
  assert.deepEqual(marks((await check(dir, ["--minor", "off"])).report), ["error false"]);
  assert.deepEqual(marks(await analyze(dir, { minor: "error", checks: { deadassign: "warn" } }))[0], "warn true");
  assert.equal((await runCli(dir, ["a.go"])).exitCode, 0);
});

test("the terminal shows them last, a line each, and counts them apart", async () => {
  const { stdout } = await runCli(project());
  assert.match(stdout, /^b\.go:5:2 [\s\S]*\nMinor findings.*\na\.go:4:2 {2}deadassign .*\n\n1 finding in 1 file\./);
  assert.match(stdout, /\n1 minor finding in 1 file\..* --minor warn /);
});

test("an update of the baseline that hides them keeps their entries", async () => {
  const dir = project({ baseline: "known.json" });
  await analyze(dir, { updateBaseline: true });
  const before = readFile(dir, "known.json");
  await analyze(dir, { updateBaseline: true, minor: "off" });
  assert.equal(readFile(dir, "known.json"), before);
});
