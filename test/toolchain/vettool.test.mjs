import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { execa } from "execa";
import { prebuiltDir, vettoolFor } from "../../ts/toolchain/index.ts";
import { check, root, runCli } from "../support/cli.mjs";
import { commitAll } from "../support/git.mjs";
import { goMod, makeFolder, makeModule } from "../support/project.mjs";
import { correct, deadAssignment } from "../support/samples.mjs";
import { importing, NEWEST_GO, OLDEST_GO, runVet, withEnv } from "../vet/support.mjs";

const FOUND = ["m.go:4 deadassign"];
const dir = makeModule({ "m.go": importing(deadAssignment(), "errors") });

/** A cache without a vettool. It shares the tests' compiled packages, so that a build only has to link. */
function cacheWithoutVettool() {
  const cache = makeFolder();
  const shared = path.join(process.env.GOVET_DEFER_CACHE, "go-build");
  fs.mkdirSync(shared, { recursive: true });
  fs.symlinkSync(shared, path.join(cache, "go-build"), "junction");
  return cache;
}

/** Runs a check, and counts how often it says that it builds. */
async function checkCountingBuilds() {
  let builds = 0;
  const onProgress = ({ message }) => {
    builds += Number(message.startsWith("building the vettool"));
  };
  const { found, errors } = await runVet(dir, { onProgress });
  assert.deepEqual({ found, errors }, { found: FOUND, errors: [] });
  return builds;
}

for (const GOTOOLCHAIN of [OLDEST_GO, "local"]) {
  test(`the prebuilt vettool serves ${GOTOOLCHAIN}`, () =>
    withEnv({ GOTOOLCHAIN }, async () => {
      assert.equal(await checkCountingBuilds(), 0);
      assert.equal(path.dirname(await vettoolFor(dir)), prebuiltDir);
    }));
}

test("a newer Go gets a vettool built once, also by two runs at once, and again when that is damaged", () =>
  withEnv({ GOTOOLCHAIN: NEWEST_GO, GOVET_DEFER_CACHE: cacheWithoutVettool(), GOFLAGS: "-mod=mod" }, async () => {
    assert.deepEqual((await Promise.all([checkCountingBuilds(), checkCountingBuilds()])).sort(), [0, 1]);
    assert.equal(await checkCountingBuilds(), 0);
    const vettool = await vettoolFor(dir);
    assert.ok(vettool.startsWith(process.env.GOVET_DEFER_CACHE));
    fs.truncateSync(vettool, 100_000);
    assert.equal(await checkCountingBuilds(), 1);
  }));

test("each module gets the Go that it selects", async () => {
  const both = makeFolder({
    "old/go.mod": goMod(),
    "old/m.go": deadAssignment(),
    "new/go.mod": goMod("example.com/new", NEWEST_GO.slice(2)),
    "new/m.go": importing(deadAssignment(), "errors"),
  });
  const { found, exitCode } = await check(both, [], { env: { GOTOOLCHAIN: "auto" } });
  assert.deepEqual({ found, exitCode }, { found: ["new/m.go:4 deadassign", "old/m.go:4 deadassign"], exitCode: 1 });
});

test("a run that is killed while it builds does not hinder the next", async () => {
  const env = { GOTOOLCHAIN: NEWEST_GO, GOVET_DEFER_CACHE: cacheWithoutVettool(), TMPDIR: makeFolder() };
  const vettools = path.join(env.GOVET_DEFER_CACHE, "vettools");
  const isLocked = () => fs.existsSync(vettools) && fs.readdirSync(vettools, { recursive: true }).length > 1;
  const killed = runCli(dir, [], { env });
  for (let tries = 0; !isLocked() && tries < 5000; tries++) await sleep(5);
  killed.kill("SIGKILL");
  assert.equal((await killed).signal, "SIGKILL");
  assert.deepEqual((await check(dir, [], { env })).found, FOUND);
});

/** The package as it is on a platform for which it holds no binaries. */
function packageWithoutBinaries() {
  const copy = makeFolder();
  for (const name of ["package.json", "dist", "go-analyzers"]) {
    const filter = (file) => path.basename(file) !== "testdata";
    fs.cpSync(path.join(root, name), path.join(copy, name), { recursive: true, filter });
  }
  const run = (env) =>
    execa(process.execPath, [path.join(copy, "dist/cli.js"), "--format", "text"], { cwd: dir, env, reject: false });
  const listing = () =>
    fs.readdirSync(copy, { recursive: true }).map((n) => [n, fs.statSync(path.join(copy, n)).mtimeMs]);
  return { run, listing, copy };
}

test("without a prebuilt vettool Go alone is enough, and nothing is written inside the package", async () => {
  const { run, listing } = packageWithoutBinaries();
  const before = listing();
  const env = { GOTOOLCHAIN: NEWEST_GO, GOVET_DEFER_CACHE: cacheWithoutVettool(), GOOS: "plan9", CC: "/nowhere" };
  const { exitCode, stdout, stderr } = await run(env);
  assert.equal(exitCode, 1, stderr);
  assert.match(stdout, /^m\.go:4:2: .*\(deadassign\)/);
  assert.deepEqual(listing(), before);
});

test("a Go that is too old to build the vettool, and may fetch no other, says what to do", async () => {
  const { stdout: goroot } = await execa("go", ["env", "GOROOT"], { env: { GOTOOLCHAIN: OLDEST_GO } });
  const PATH = path.join(goroot, "bin") + path.delimiter + process.env.PATH;
  const { exitCode, stderr } = await packageWithoutBinaries().run({ PATH, GOTOOLCHAIN: "local" });
  assert.equal(exitCode, 2);
  assert.match(stderr, /needs Go 1\.\d+.*GOTOOLCHAIN=auto/);
});

test("no Go on PATH is one clear error", async () => {
  await withEnv({ PATH: makeFolder() }, () => assert.rejects(runVet(dir), { code: "GO_NOT_FOUND", message: /PATH/ }));
});

test("a go or a git in the checked folder is never run, even if PATH has the working folder", async () => {
  const script = "#!/bin/sh\necho ran > ran\nexit 1\n";
  const module = commitAll(makeModule({ "m.go": correct(), go: script, git: script }));
  for (const name of ["go", "git"]) fs.chmodSync(path.join(module, name), 0o755);
  const PATH = [".", "", process.env.PATH].join(path.delimiter);
  assert.equal((await runCli(module, ["--new-from-rev", "HEAD"], { env: { PATH } })).exitCode, 0);
  assert.ok(!fs.existsSync(path.join(module, "ran")));
});

test("a vettool that has lost its run bit still runs, with no download", async () => {
  const { run, copy } = packageWithoutBinaries();
  const vettool = path.join(copy, path.relative(root, prebuiltDir), "govet-defer-vettool");
  fs.cpSync(await vettoolFor(dir), vettool);
  fs.chmodSync(vettool, 0o644);
  const { exitCode, stderr } = await run({ GOPROXY: "off", GOMODCACHE: makeFolder() });
  assert.equal(exitCode, 1, stderr);
  assert.equal(fs.statSync(vettool).mode & 0o111, 0);
});

test("a failed build names its cause", async () => {
  const { run, copy } = packageWithoutBinaries();
  const failure = async (env) => (await run({ GOVET_DEFER_CACHE: cacheWithoutVettool(), ...env })).stderr;
  assert.match(await failure({ GOPROXY: "off", GOMODCACHE: makeFolder() }), /cannot download the modules/);
  assert.match(await failure({ GOMODCACHE: path.join(dir, "m.go", "cache") }), /cannot use a folder/);
  fs.appendFileSync(path.join(copy, "go-analyzers/passes/passes.go"), 'import "late"\n');
  const broken = await failure();
  assert.match(broken, /its sources do not compile[\s\S]*passes\.go/);
  assert.doesNotMatch(broken, /GOPROXY/);
});

test("a Go whose command lies outside GOROOT builds the vettool", async () => {
  const { stdout: real } = await execa("go", ["env", "GOROOT"]);
  const GOROOT = makeFolder();
  for (const name of fs.readdirSync(real)) {
    if (name !== "bin") fs.symlinkSync(path.join(real, name), path.join(GOROOT, name));
  }
  const env = { GOROOT, GOVET_DEFER_CACHE: cacheWithoutVettool() };
  const { exitCode, stderr } = await packageWithoutBinaries().run(env);
  assert.equal(exitCode, 1, stderr);
});
