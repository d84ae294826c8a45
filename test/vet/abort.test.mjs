import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { Worker } from "node:worker_threads";
import { execa } from "execa";
import { root, runCli } from "../support/cli.mjs";
import { makeFolder, makeModule } from "../support/project.mjs";
import { correct, deadAssignment } from "../support/samples.mjs";
import { stallingTool } from "../support/stalling-tool.mjs";
import { importing, remember, runVet, withEnv } from "./support.mjs";

const posix = { skip: process.platform === "win32" };
const linux = process.platform === "linux";

/** The processes that have `text` in their environment. Linux only. */
function processesWith(text) {
  return fs.readdirSync("/proc").filter((pid) => {
    try {
      return fs.readFileSync(`/proc/${pid}/environ`, "latin1").includes(text);
    } catch {
      return false;
    }
  });
}

async function assertNothingLeft(pid, scratch) {
  const { stdout } = await execa("ps", ["-o", "stat=", "-p", pid], { reject: false });
  assert.match(stdout, /^\s*(Z.*)?$/, "a child process is still running");
  assert.deepEqual(fs.readdirSync(scratch), []);
}

test("an aborted run leaves no process and no scratch file", posix, async () => {
  const { env, started } = stallingTool(60);
  const dir = makeModule({ "m.go": correct() });
  await withEnv(env, async () => {
    const controller = new AbortController();
    const rejected = assert.rejects(runVet(dir, { signal: controller.signal }), { code: "ABORTED" });
    const pid = await started();
    assert.notDeepEqual(fs.readdirSync(env.TMPDIR), []);
    controller.abort();
    await rejected;
    await assertNothingLeft(pid, env.TMPDIR);
  });
});

for (const [signal, exitCode] of Object.entries({ SIGINT: 130, SIGTERM: 143, SIGHUP: 129 })) {
  test(`${signal} leaves no process and no scratch file`, posix, async () => {
    const { env, started } = stallingTool(60);
    const cli = runCli(makeModule({ "m.go": correct() }), [], { env });
    const pid = await started();
    if (linux) assert.ok(processesWith(env.TMPDIR).includes(pid));
    cli.kill(signal);
    const result = await cli;
    assert.deepEqual([result.exitCode, result.stdout, result.stderr], [exitCode, "", ""]);
    if (linux) assert.deepEqual(processesWith(env.TMPDIR), []);
    await assertNothingLeft(pid, env.TMPDIR);
  });
}

test("Ctrl-C in a program that only calls analyze leaves nothing either", posix, async () => {
  const { env, started } = stallingTool(60);
  const script = `require(${JSON.stringify(path.join(root, "dist/index.js"))}).analyze(".")`;
  const program = execa(process.execPath, ["-e", script], {
    cwd: makeModule({ "m.go": correct() }),
    env,
    reject: false,
  });
  const pid = await started();
  program.kill("SIGINT");
  assert.equal((await program).signal, "SIGINT");
  await assertNothingLeft(pid, env.TMPDIR);
});

test("a signal that is already aborted starts nothing", async () => {
  await assert.rejects(runVet(makeModule({ "m.go": correct() }), { signal: AbortSignal.abort() }), { code: "ABORTED" });
});

test("calls overlap on one empty cache, in worker threads too", async () => {
  const dir = makeModule({ "a/a.go": deadAssignment("a"), "m.go": importing(correct(), "example.com/m/a", "errors") });
  const env = { GOVET_DEFER_CACHE: makeFolder(), TMPDIR: makeFolder() };
  const script = `
    const { parentPort, workerData } = require("node:worker_threads");
    require(workerData.api).analyze(workerData.dir).then((report) => parentPort.postMessage(report));`;
  const inWorker = () =>
    new Promise((resolve, reject) => {
      const workerData = { api: path.join(root, "dist/index.js"), dir };
      new Worker(script, { eval: true, workerData, execArgv: [] }).on("message", resolve).on("error", reject);
    });
  await withEnv(env, async () => {
    const [one, two, ...reports] = await Promise.all([runVet(dir), runVet(dir), inWorker(), inWorker()]);
    for (const { found } of [one, two]) assert.deepEqual(found, ["a/a.go:4 deadassign"]);
    for (const { diagnostics, errors } of reports) assert.deepEqual([diagnostics.length, errors], [1, []]);
  });
  assert.deepEqual(fs.readdirSync(env.TMPDIR), []);
});

test("progress counts every package once, broken ones too", async () => {
  const events = [];
  const dir = makeModule({
    "a/a.go": correct("a"),
    "b/b.go": correct("b"),
    "c/c.go": "package c\n\nvar n int = nil\n",
  });
  await runVet(dir, { onProgress: (event) => events.push(event) });
  assert.equal(events[0].phase, "finding");
  const counts = events.filter(({ phase }) => phase === "checking").map(({ done, total }) => `${done}/${total}`);
  assert.deepEqual([...new Set(counts)], ["0/3", "1/3", "2/3", "3/3"]);
});

test("a remembered run goes through the same phases", async () => {
  const dir = makeModule({ "a.go": correct() });
  await remember(dir);
  const phases = [];
  await runVet(dir, { onProgress: ({ phase }) => phases.push(phase) });
  assert.deepEqual(phases, ["finding", "checking"]);
});
