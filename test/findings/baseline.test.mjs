import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { analyze } from "../../dist/index.js";
import { check, places, runCli } from "../support/cli.mjs";
import { makeModule, readFile, writeFiles } from "../support/project.mjs";
import { correct, deadAssignment, unnamedResult } from "../support/samples.mjs";

const FILES = { "a/dead.go": deadAssignment("a"), "b/save.go": unnamedResult("b") };
const SETTINGS = { "govet-defer.json": '{ "baseline": "ci/known.json" }' };
const entries = (dir) =>
  JSON.parse(readFile(dir, "ci/known.json")).findings.map(({ file, check }) => `${file} ${check}`);

async function recorded() {
  const dir = makeModule({ ...FILES, ...SETTINGS });
  await analyze(dir, { updateBaseline: true });
  return dir;
}

test("--update-baseline records the findings, and later runs hide them from any folder", async () => {
  const dir = makeModule(FILES);
  const { exitCode, stderr } = await runCli(dir, ["--baseline", "ci/known.json", "--update-baseline"]);
  assert.equal(exitCode, 0);
  assert.match(stderr, /^Recorded 2 findings in the baseline\.\n/);
  assert.equal(JSON.parse(readFile(dir, "ci/known.json")).version, 1);
  const below = await check(path.join(dir, "a"), ["--baseline", "../ci/known.json"]);
  assert.deepEqual([below.exitCode, below.found, below.report.baselined], [0, [], 1]);
  writeFiles(dir, SETTINGS);
  assert.equal((await check(dir, ["--no-baseline"])).found.length, 2);
});

test("survives moved lines and Windows line ends, yet shows a copy of a known finding", async () => {
  const dir = await recorded();
  const copy = deadAssignment("a", "Copy").replace("package a\n", "");
  const twice = deadAssignment("a").replace("package a\n", `package a\n${copy}`);
  writeFiles(dir, {
    "a/dead.go": twice,
    "b/save.go": `\uFEFF// Moved.\n${unnamedResult("b")}`.replaceAll("\n", "\r\n"),
  });
  assert.deepEqual(places(await analyze(dir)), ["a/dead.go:4 deadassign"]);
});

test("counts the same line within one function", async () => {
  const repeated = (times) => deadAssignment().replace("\terr = next()\n", "\terr = next()\n".repeat(times));
  const dir = makeModule({ "a.go": repeated(2), ...SETTINGS });
  await analyze(dir, { updateBaseline: true });
  writeFiles(dir, { "a.go": repeated(3) });
  assert.deepEqual(places(await analyze(dir)), ["a.go:6 deadassign"]);
});

test("an update keeps what the run did not look at, and drops what is fixed or deleted", async () => {
  const dir = await recorded();
  const whole = readFile(dir, "ci/known.json");
  await analyze(dir, { updateBaseline: true, targets: ["a"] });
  await analyze(dir, { updateBaseline: true, only: ["deadassign"] });
  writeFiles(dir, { "b/broken.go": "package b\n\nfunc {" });
  await analyze(dir, { updateBaseline: true });
  assert.equal(readFile(dir, "ci/known.json"), whole);

  writeFiles(dir, { "a/dead.go": correct("a") });
  await analyze(dir, { updateBaseline: true });
  assert.deepEqual(entries(dir), ["../b/save.go namedresult"]);
  fs.rmSync(path.join(dir, "b"), { recursive: true });
  await analyze(dir, { updateBaseline: true });
  assert.deepEqual(entries(dir), []);
});

test("--fix leaves known findings alone", async () => {
  const dir = await recorded();
  assert.equal((await runCli(dir, ["--fix"])).exitCode, 0);
  assert.equal(readFile(dir, "b/save.go"), FILES["b/save.go"]);
});

test("reads a baseline that was saved in UTF-16 with CRLF", async () => {
  const dir = await recorded();
  writeFiles(dir, {
    "ci/known.json": Buffer.from(`\uFEFF${readFile(dir, "ci/known.json")}`.replaceAll("\n", "\r\n"), "utf16le"),
  });
  assert.deepEqual(places(await analyze(dir)), []);
});

test("knows a file by either spelling of its accents, as do excludes", async () => {
  const dir = makeModule({ "größe.go": deadAssignment(), ...SETTINGS });
  await analyze(dir, { updateBaseline: true });
  writeFiles(dir, { "ci/known.json": readFile(dir, "ci/known.json").normalize("NFD") });
  assert.deepEqual(places(await analyze(dir)), []);
  assert.deepEqual(places(await analyze(dir, { baseline: false, exclude: ["größe.go".normalize("NFD")] })), []);
});

for (const [text, message] of [
  ['{\n  "version": 2,\n  "other": []\n}', /known\.json:2:3: .*version 1, not 2/],
  ['{ "name": "something else" }', /known\.json:1:1: .*not a baseline/],
  ['{\n  "version": 1,\n<<<<<<< HEAD\n', /known\.json:3:1: /],
  ['{ "version": 1, "findings": [\n{ "file": 1 }] }', /known\.json:2:3: findings\[0\]\.file: expected a string/],
]) {
  test(`refuses, and never overwrites, a file with ${message}`, async () => {
    const dir = makeModule({ ...FILES, ...SETTINGS, "ci/known.json": text });
    await assert.rejects(analyze(dir, { updateBaseline: true }), { code: "INVALID_BASELINE", message });
    assert.equal(readFile(dir, "ci/known.json"), text);
  });
}

test("refuses a baseline that is missing, or past the size limit", async () => {
  const dir = makeModule({ ...FILES, ...SETTINGS });
  await assert.rejects(analyze(dir), /known\.json does not exist\. Create it with --update-baseline/);
  writeFiles(dir, { "ci/known.json": "" });
  fs.truncateSync(path.join(dir, "ci/known.json"), 64 * 2 ** 20 + 1);
  await assert.rejects(analyze(dir), /larger than the limit of 64 MiB/);
});
