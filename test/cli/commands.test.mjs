import assert from "node:assert/strict";
import { test } from "node:test";
import { execa } from "execa";
import { check, runCli } from "../support/cli.mjs";
import { commitAll } from "../support/git.mjs";
import { makeModule, readFile, snapshot } from "../support/project.mjs";
import { correct, deadAssignment, unnamedResult } from "../support/samples.mjs";

const buggy = () => makeModule({ "dead.go": deadAssignment(), "save.go": unnamedResult() });

test("-fix applies the fixes, then reports what is left", async () => {
  const dir = buggy();
  const { exitCode, found, stderr } = await check(dir, ["-fix"]);
  assert.deepEqual(
    { exitCode, found, stderr },
    { exitCode: 1, found: ["dead.go:4 deadassign"], stderr: "Applied 1 fix to 1 file.\n" },
  );
  assert.match(readFile(dir, "save.go"), /func Save\(write func\(\) error\) \(err error\)/);
});

test("--diff changes nothing, and prints the patch that --fix would apply", async () => {
  const [patched, fixed] = [commitAll(buggy()), buggy()];
  const { exitCode, stdout } = await runCli(patched, ["--diff"]);
  assert.equal(exitCode, 1);
  assert.equal(readFile(patched, "save.go"), unnamedResult());
  await execa("git", ["apply"], { cwd: patched, input: stdout });
  await runCli(fixed, ["--fix"]);
  assert.notEqual(readFile(patched, "save.go"), unnamedResult());
  assert.equal(readFile(patched, "save.go"), readFile(fixed, "save.go"));
});

test("init writes a template, and overwrites it only with --force", async () => {
  const dir = makeModule({ "a.go": correct() });
  assert.equal((await runCli(dir, ["init", "-o", "my.tmpl"])).stdout, "Wrote my.tmpl\n");
  const before = snapshot(dir);
  assert.equal((await runCli(dir, ["init", "-o", "my.tmpl", "--preset", "wrap"])).exitCode, 2);
  assert.deepEqual(snapshot(dir), before);
  assert.equal((await runCli(dir, ["init", "-o", "my.tmpl", "--preset", "wrap", "--force"])).exitCode, 0);
  assert.match(readFile(dir, "my.tmpl"), /Wrap\(/);
});

test("vettool prints a path that go vet takes, and the comments still silence", async () => {
  const silenced = deadAssignment("m", "Quiet").replace(
    "err := next()",
    "err := next() //govet-defer:ignore deadassign known",
  );
  const dir = makeModule({ "dead.go": deadAssignment(), "quiet.go": silenced });
  const vettool = (await runCli(dir, ["vettool"])).stdout.trimEnd();
  const { exitCode, all } = await execa("go", ["vet", `-vettool=${vettool}`, "./..."], {
    cwd: dir,
    all: true,
    reject: false,
  });
  assert.equal(exitCode, 1);
  assert.match(all, /dead\.go:4:2/);
  assert.doesNotMatch(all, /quiet\.go/);
});

test("says how many files build constraints left unchecked, until --tags reaches them", async () => {
  const dir = makeModule({ "a.go": correct(), "tagged.go": `//go:build extra\n\n${deadAssignment()}` });
  const plain = await check(dir);
  assert.deepEqual(plain.report.unchecked, ["tagged.go"]);
  assert.match(plain.stderr, /^Build constraints left 1 file unchecked/);
  const tagged = await check(dir, ["-tags", "other,extra"]);
  assert.deepEqual({ found: tagged.found, stderr: tagged.stderr }, { found: ["tagged.go:6 deadassign"], stderr: "" });
});

test("the shards together give the whole, and --no-tests leaves out test files", async () => {
  const dir = makeModule({
    ...Object.fromEntries(["a", "b", "c"].map((name) => [`${name}/x.go`, deadAssignment(name)])),
    "c/x_test.go": deadAssignment("c", "helper"),
  });
  const whole = (await check(dir)).found;
  assert.equal(whole.length, 4);
  const parts = [(await check(dir, ["--shard", "1/2"])).found, (await check(dir, ["--shard", "2/2"])).found];
  assert.deepEqual(parts.flat().sort(), whole);
  assert.deepEqual((await check(dir, ["--no-tests"])).found, whole.slice(0, 3));
});
