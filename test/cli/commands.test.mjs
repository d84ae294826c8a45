import assert from "node:assert/strict";
import path from "node:path";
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

test("--statistics counts each check's findings, and leaves alone what programs read", async () => {
  const dir = makeModule({
    "a.go": deadAssignment("m", "A"),
    "b.go": deadAssignment("m", "B"),
    "save.go": unnamedResult(),
    "govet-defer.json": '{ "checks": { "deadassign": "warn" } }',
  });
  const pretty = await runCli(dir, ["--statistics"]);
  assert.equal(pretty.exitCode, 1);
  assert.match(pretty.stdout, /^2 {2}deadassign {3}2 warnings\n1 {2}namedresult {2}1 fixable\n\n3 findings in 3 files/);
  assert.equal((await runCli(dir, ["--statistics", "--format", "text", "--quiet"])).stdout, "1  namedresult\n");
  const { found, stderr } = await check(dir, ["--statistics"]);
  assert.equal(found.length, 3);
  assert.match(stderr, /^2 {2}deadassign.*\n1 {2}namedresult.*\n$/);
});

test("--statistics does not make code that was not checked look clean", async () => {
  const { exitCode, stdout } = await runCli(makeModule({ "a.go": "package m\nfunc (" }), ["--statistics"]);
  assert.deepEqual([exitCode, stdout], [2, "Some code could not be checked, because of 1 error.\n"]);
});

test("a first baseline says how it gets used, unless the settings name it", async () => {
  const record = async (files, cwd = ".") => {
    const dir = makeModule({ "sub/dead.go": deadAssignment(), ...files });
    const run = () => runCli(path.join(dir, cwd), ["--baseline", "known.json", "--update-baseline"]);
    const [, advice] = (await run()).stderr.split("\n");
    assert.equal((await run()).stderr, "Recorded 1 finding in the baseline.\n");
    return advice;
  };
  assert.match(
    await record({}),
    /--baseline known\.json, or write \{ "baseline": "known\.json" \} to govet-defer\.json/,
  );
  assert.match(
    await record({ "package.json": '{ "govet-defer": {} }' }, "sub"),
    /put "baseline": "sub\/known\.json" in the "govet-defer" key of \.\.\/package\.json/,
  );
  assert.equal(await record({ "govet-defer.json": '{ "baseline": "known.json" }' }), "");
});

test("says how many files build constraints left unchecked, until --tags reaches them", async () => {
  const dir = makeModule({ "a.go": correct(), "tagged.go": `//go:build extra\n\n${deadAssignment()}` });
  const plain = await check(dir);
  assert.deepEqual(plain.report.unchecked, ["tagged.go"]);
  assert.match(plain.stderr, /^Build constraints left 1 file unchecked/);
  const quiet = await check(dir, ["--quiet"]);
  assert.deepEqual([quiet.stderr, quiet.report.unchecked], ["", ["tagged.go"]]);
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
