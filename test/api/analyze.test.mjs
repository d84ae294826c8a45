import assert from "node:assert/strict";
import { once } from "node:events";
import { createRequire } from "node:module";
import path from "node:path";
import { test } from "node:test";
import { Worker } from "node:worker_threads";
import { execa } from "execa";
import { analyze, applyFixes, GovetDeferError } from "../../dist/index.js";
import { check, places, root } from "../support/cli.mjs";
import { makeFolder, makeModule, readFile } from "../support/project.mjs";
import { deadAssignment, unnamedResult } from "../support/samples.mjs";

const api = path.join(root, "dist", "index.js");
const dir = makeModule({ "z/dead.go": deadAssignment("z"), "a/save.go": unnamedResult("a") });
const FOUND = ["a/save.go:5 namedresult", "z/dead.go:4 deadassign"];
const withCode = (code) => (error) => error instanceof GovetDeferError && error.code === code;

test("resolves to the command line's JSON, with paths relative to dir", async () => {
  const report = await analyze(dir);
  assert.deepEqual(places(report), FOUND);
  assert.deepEqual(report, (await check(dir)).report);
  assert.deepEqual(places(await analyze(path.join(dir, "z"))), ["dead.go:4 deadassign"]);
});

test("fixes: false leaves the findings and drops their fixes", async () => {
  const fixCounts = async (options) => (await analyze(dir, options)).diagnostics.map(({ fixes }) => fixes.length);
  assert.deepEqual(await fixCounts({}), [1, 0]);
  assert.deepEqual(await fixCounts({ fixes: false }), [0, 0]);
});

test("a report from require can be fixed through import", async () => {
  const own = makeModule({ "save.go": unnamedResult() });
  await applyFixes(await createRequire(import.meta.url)(api).analyze(own));
  assert.match(readFile(own, "save.go"), /\(err error\)/);
});

test("rejects with a stable code when nothing can run", async () => {
  await assert.rejects(analyze(path.join(dir, "none")), withCode("TARGET_NOT_FOUND"));
  await assert.rejects(analyze(path.join(dir, "go.mod")), withCode("TARGET_NOT_FOUND"));
  await assert.rejects(analyze(makeFolder()), withCode("NO_GO_CODE"));
  await assert.rejects(analyze(), withCode("INVALID_OPTION"));
  await assert.rejects(analyze(dir, { only: "deadassign" }), /only: expected a list, but found "deadassign"/);
  await assert.rejects(analyze(dir, { onyl: [] }), /unknown option "onyl"\. Did you mean "only"\?/);
});

test("rejects when aborted, before or during the run", async () => {
  await assert.rejects(analyze(dir, { signal: AbortSignal.abort() }), withCode("ABORTED"));
  const controller = new AbortController();
  const onProgress = ({ phase }) => phase === "checking" && controller.abort();
  await assert.rejects(analyze(dir, { signal: controller.signal, onProgress }), withCode("ABORTED"));
});

test("calls overlap, also in worker threads", async () => {
  const inWorker = async () => {
    const code = `const { parentPort, workerData: [api, dir] } = require("node:worker_threads");
      require(api).analyze(dir, { preset: "closure" }).then((report) => parentPort.postMessage(report));`;
    const worker = new Worker(code, { eval: true, workerData: [api, dir], execArgv: [] });
    const [[report]] = await Promise.all([once(worker, "message"), once(worker, "exit")]);
    return report;
  };
  const reports = await Promise.all([analyze(dir, { only: ["deadassign"] }), analyze(dir), inWorker(), inWorker()]);
  assert.deepEqual(reports.map(places), [FOUND.slice(1), FOUND, FOUND, FOUND]);
});

test("prints nothing, and leaves the process as it was", async () => {
  const broken = makeModule({ "a.go": deadAssignment(), "bad/bad.go": "package bad\n\nfunc {" });
  const code = `require(process.argv[1]).analyze(process.argv[2]).then(({ diagnostics, errors }) =>
    console.log(diagnostics.length, errors.length, process.cwd(), process.exitCode, process.listenerCount("SIGINT")))`;
  const cwd = makeFolder();
  const { all } = await execa(process.execPath, ["-e", code, api, broken], { cwd, all: true });
  assert.equal(all, `1 1 ${cwd} undefined 0`);
});
