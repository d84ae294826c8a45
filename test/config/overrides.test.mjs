import assert from "node:assert/strict";
import { test } from "node:test";
import { analyze } from "../../dist/index.js";
import { check, places } from "../support/cli.mjs";
import { makeModule } from "../support/project.mjs";
import { correct, deadAssignment } from "../support/samples.mjs";

const project = (settings, more) =>
  makeModule({
    ...Object.fromEntries(
      ["a/x.go", "old/x.go", "old/keep.go"].map((name, id) => [name, deadAssignment("p", `F${id}`)]),
    ),
    "govet-defer.json": JSON.stringify(settings),
    ...more,
  });
const severities = async (dir, options) =>
  (await analyze(dir, options)).diagnostics.map(({ file, severity }) => `${file} ${severity}`);

test("overrides set severities by glob, and the last that matches wins", async () => {
  const dir = project({
    overrides: [
      { files: ["old", "a"], checks: { deadassign: "warn" } },
      { files: ["old", "!keep.go"], checks: { deadassign: "off" } },
    ],
  });
  const expected = ["a/x.go warn", "old/keep.go warn"];
  assert.deepEqual(await severities(dir), expected);
  assert.deepEqual(await severities(`${dir}/old`), ["keep.go warn"]);
  assert.deepEqual(await severities(dir, { only: ["deadassign"] }), expected);
  assert.deepEqual(await severities(dir, { enable: ["deadassign"] }), [...expected, "old/x.go error"]);
  assert.deepEqual(await severities(dir, { disable: ["deadassign"] }), []);
});

test("an override can switch missingwrap on, and a comment is not judged where its check is off", async () => {
  const named = "package p\n\n//govet-defer:ignore deadassign none here\nfunc N() (err error) {\n\treturn nil\n}\n";
  const dir = project(
    { checks: { deadassign: "off" }, overrides: [{ files: "a", checks: { missingwrap: "error" } }] },
    { "a/n.go": named, "old/n.go": named },
  );
  assert.deepEqual(places(await analyze(dir)), ["a/n.go:4 missingwrap"]);
});

test("a note names each settings file that was not read", async () => {
  const dir = makeModule({
    "govet-defer.json": "{}",
    ".govet-defer.json": "{}",
    "govet-defer-baseline.json": "{}",
    "govet-defer": "",
    "package.json": '{ "devDependencies": { "govet-defer": "0" } }',
    "a/govet-defer.json": "{}",
    "a/b/b.go": correct("b"),
    "c/package.json": '{ "govet-defer": {} }',
    "c/govetdefer.yml": "",
    "c/c.go": correct("c"),
  });
  const noted = async (...args) => (await check(dir, args)).report.notes?.map(({ file }) => file);
  assert.deepEqual(await noted(), [".govet-defer.json", "a/govet-defer.json", "c/govetdefer.yml", "c/package.json"]);
  assert.deepEqual(await noted("a"), [".govet-defer.json"]);
  assert.equal(await noted("--config", ".govet-defer.json"), undefined);
  const { exitCode, stderr } = await check(dir);
  assert.equal(exitCode, 0);
  assert.match(stderr, /^a\/govet-defer\.json: note: not read: .*"overrides"/m);
});
