// The vettool as Go's own commands run it.
import assert from "node:assert/strict";
import { test } from "node:test";
import { execa } from "execa";
import { runCli } from "../support/cli.mjs";
import { makeModule, snapshot } from "../support/project.mjs";
import { deadAssignment, unnamedResult } from "../support/samples.mjs";

const silenced = deadAssignment("m", "Quiet").replace(":= next()", "$& //govet-defer:ignore deadassign known");
const dir = makeModule({
  "dead.go": deadAssignment(),
  "quiet.go": silenced,
  "lib/save.go": unnamedResult("lib"),
  "app/app.go": 'package app\n\nimport _ "example.com/m/lib"\n',
});
const vettool = (await runCli(dir, ["vettool"])).stdout.trimEnd();
const run = execa({ cwd: dir, all: true, reject: false });

test("each finding names its check, and the comments still silence", async () => {
  const { exitCode, all } = await run("go", ["vet", `-vettool=${vettool}`, "./..."]);
  assert.equal(exitCode, 1);
  assert.match(all, /dead\.go:4:2: .* \(deadassign\)$/m);
  assert.match(all, /save\.go:5:2: .* \(namedresult\)$/m);
  assert.doesNotMatch(all, /quiet\.go/);
});

test("-fix fails each time, and says once what applies the fixes", async () => {
  const before = snapshot(dir);
  const vet = ["vet", `-vettool=${vettool}`, "-fix"];
  for (const args of [
    [...vet, "./app"],
    [...vet, "./..."],
    [...vet, "./..."],
    [...vet, "-diff", "./lib"],
    ["fix", `-fixtool=${vettool}`, "./..."],
  ]) {
    const { exitCode, all } = await run("go", args);
    assert.equal(exitCode, 1, all);
    assert.equal(all.match(/govet-defer --fix/g)?.length, 1, all);
  }
  assert.deepEqual(snapshot(dir), before);
});

test("run directly, it gives the command that works", async () => {
  for (const args of [[], ["-h"], ["./..."], ["-fix", "./..."]]) {
    const { exitCode, stderr } = await run(vettool, args);
    assert.equal(exitCode, 2);
    assert.ok(stderr.includes(`\tgo vet -vettool=${vettool} ./...\n`), stderr);
  }
  assert.match((await run(vettool, ["help"])).stdout, /namedresult/);
});
