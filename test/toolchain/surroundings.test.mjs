// What lint jobs run into: no home, a full disk, no network, and runs that are killed.
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { execa } from "execa";
import { check, cliPath, runCli } from "../support/cli.mjs";
import { goMod, makeFolder, makeModule } from "../support/project.mjs";
import { correct, deadAssignment } from "../support/samples.mjs";
import { stallingTool } from "../support/stalling-tool.mjs";
import { loggingUnits, makeLog, posix } from "../support/wrappers.mjs";
import { importing } from "../vet/support.mjs";

const FOUND = ["m.go:4 deadassign"];

/** The variables of a job whose home takes no files. */
function homeless(more) {
  const blocked = path.join(makeFolder({ file: "" }), "file");
  return { HOME: blocked, XDG_CACHE_HOME: blocked, GOVET_DEFER_CACHE: "", GOCACHE: "", TMPDIR: makeFolder(), ...more };
}

test("without a home, the cache lies beside GOCACHE", posix, async () => {
  const job = makeFolder();
  const env = homeless({ GOCACHE: path.join(job, "go") });
  assert.deepEqual((await check(makeModule({ "m.go": deadAssignment() }), [], { env })).found, FOUND);
  assert.ok(fs.existsSync(path.join(job, "govet-defer/results")));
});

test("without a home, a folder that others can write to is not used", posix, async () => {
  const shared = makeFolder();
  fs.chmodSync(shared, 0o1777);
  const env = homeless({ GOCACHE: path.join(shared, "go") });
  assert.deepEqual((await check(makeModule({ "m.go": deadAssignment() }), [], { env })).found, FOUND);
  assert.deepEqual([fs.readdirSync(shared), fs.readdirSync(env.TMPDIR)], [[], []]);
});

test("with an empty HOME and no GOCACHE, nothing is left in the module or TMPDIR", posix, async () => {
  const dir = makeModule({ "m.go": deadAssignment() });
  const env = homeless({ HOME: "", XDG_CACHE_HOME: "", GOPATH: makeFolder() });
  for (const args of [[], ["--compile"]]) assert.deepEqual((await check(dir, args, { env })).found, FOUND);
  assert.deepEqual([fs.readdirSync(dir), fs.readdirSync(env.TMPDIR)], [["go.mod", "m.go"], []]);
});

const canMount = !(await execa("unshare", ["-rm", "mount", "-t", "tmpfs", "tmpfs", makeFolder()], { reject: false }))
  .failed;
for (const size of ["8k", "64k", "nr_inodes=1", "nr_inodes=12"]) {
  test(`a full TMPDIR is one clear error, with ${size}`, { skip: !canMount }, async () => {
    const dir = makeModule({ "m.go": `${importing(correct(), "fmt")}// ${size}` });
    const script = `mount -t tmpfs -o ${size.includes("=") ? size : `size=${size}`} tmpfs "$TMPDIR" && exec "$@"`;
    const args = ["-rm", "sh", "-c", script, "sh", process.execPath, cliPath];
    const { exitCode, stderr } = await execa("unshare", args, {
      cwd: dir,
      env: { TMPDIR: makeFolder() },
      reject: false,
    });
    assert.equal(exitCode, 2);
    assert.match(stderr, /^[^\n]*no space is left for scratch files[^\n]*TMPDIR[^\n]*$/);
  });
}

test("modules that cannot be downloaded are one error, and the other packages are checked", async () => {
  const sum = `h1:${"A".repeat(43)}=`;
  const modules = ["example.com/one", "example.com/two"];
  const dir = makeModule({
    "go.mod": goMod() + modules.map((name) => `require ${name} v1.0.0\n`).join(""),
    "go.sum": modules.map((name) => `${name} v1.0.0 ${sum}\n${name} v1.0.0/go.mod ${sum}\n`).join(""),
    "a/a.go": 'package a\n\nimport _ "example.com/one/x"\nimport _ "example.com/one/y"\n',
    "b/b.go": 'package b\n\nimport _ "example.com/two"\n',
    "m.go": deadAssignment(),
  });
  for (const [GOPROXY, words] of [
    [
      `file:///${makeFolder().replaceAll("\\", "/").replace(/^\//, "")}`,
      /^cannot download example\.com\/one@v1\.0\.0 and 1 more.*v1\.0\.0\.zip/,
    ],
    ["off", /^cannot download .*GOPROXY=off/],
  ]) {
    const { exitCode, found, report } = await check(dir, [], { env: { GOPROXY, GOMODCACHE: makeFolder() } });
    assert.deepEqual([exitCode, found, report.errors.length], [2, FOUND, 1]);
    assert.match(report.errors[0].message, words);
  }
});

test("dependencies are recognised however GOMODCACHE is spelt", posix, async () => {
  const own = (name) => fs.readFileSync(new URL(`../../go-analyzers/${name}`, import.meta.url), "utf8");
  const dir = makeModule({
    "go.mod": own("go.mod").replace(/^module .*/, "module example.com/m"),
    "go.sum": own("go.sum"),
    "m.go": importing(correct(), "golang.org/x/mod/semver"),
  });
  const { stdout: plain } = await execa("go", ["env", "GOMODCACHE"]);
  const log = makeLog();
  const env = {
    ...loggingUnits(log),
    GOMODCACHE: `${plain}/../${path.basename(plain)}/`,
    GOVET_DEFER_CACHE: makeFolder(),
  };
  assert.equal((await check(dir, [], { env })).exitCode, 0);
  assert.deepEqual(log.take(), ["example.com/m"]);
});

test("the scratch folder of a killed run is removed by a later one, but not while it runs", posix, async () => {
  const { env, started } = stallingTool(60);
  const dir = makeModule({ "m.go": correct() });
  const later = () => runCli(dir, [], { env: { TMPDIR: env.TMPDIR } });
  const killed = runCli(dir, [], { env });
  const pid = await started();
  await later();
  assert.equal(fs.readdirSync(env.TMPDIR).length, 1);
  killed.kill("SIGKILL");
  process.kill(-Number((await execa("ps", ["-o", "pgid=", "-p", pid])).stdout), "SIGKILL");
  await killed;
  await later();
  assert.deepEqual(fs.readdirSync(env.TMPDIR), []);
});

test("another machine's scratch folder is removed only when it is old, and other folders never", async () => {
  const [young, old, other] = ["govet-defer-1-00000000-aaaaaa", "govet-defer-1-00000000-bbbbbb", "govet-defer-mine"];
  const TMPDIR = makeFolder(Object.fromEntries([young, old, other].map((name) => [`${name}/file`, ""])));
  for (const name of [old, other]) fs.utimesSync(path.join(TMPDIR, name), 1e9, 1e9);
  await runCli(makeModule({ "m.go": correct() }), [], { env: { TMPDIR, TMP: TMPDIR, TEMP: TMPDIR } });
  assert.deepEqual(fs.readdirSync(TMPDIR), [young, other]);
});
