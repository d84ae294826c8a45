import assert from "node:assert/strict";
import { test } from "node:test";
import { XMLParser, XMLValidator } from "fast-xml-parser";
import { check, runCli } from "../support/cli.mjs";
import { makeModule, readFile, writeFiles } from "../support/project.mjs";
import { correct, deadAssignment, unnamedResult } from "../support/samples.mjs";

const warned = () =>
  makeModule({
    "dead.go": deadAssignment(),
    "save.go": unnamedResult(),
    "govet-defer.json": '{ "checks": { "namedresult": "warn" } }',
  });

function junitOf(xml) {
  assert.equal(XMLValidator.validate(xml), true);
  const isArray = (name) => ["testsuite", "testcase"].includes(name);
  const { testsuites } = new XMLParser({ ignoreAttributes: false, attributeNamePrefix: "", isArray }).parse(xml);
  const cases = testsuites.testsuite.flatMap(({ testcase }) => testcase);
  return [testsuites.tests, testsuites.failures, testsuites.errors, ...cases.map(({ name }) => name)];
}

test("--report writes files beside the terminal's output, with fixes and without colours", async () => {
  const dir = warned();
  const reports = ["json=out/a=b.json", "junit=out/r.xml", "pretty=r.txt"].flatMap((each) => ["--report", each]);
  const { exitCode, stdout } = await runCli(dir, ["--format", "text", "--color", ...reports]);
  assert.deepEqual([exitCode, stdout], [1, (await runCli(dir, ["--format", "text"])).stdout]);
  assert.equal(readFile(dir, "out/a=b.json"), (await runCli(dir, ["--format", "json"])).stdout);
  assert.equal(readFile(dir, "r.txt"), (await runCli(dir)).stdout);
  assert.deepEqual(junitOf(readFile(dir, "out/r.xml")), [
    ...["2", "2", "0"],
    ...["deadassign at dead.go:4:2", "namedresult at save.go:5:2"],
  ]);
});

test("a report that cannot be written is exit 2, and costs no other", async () => {
  const dir = makeModule({ "a.go": correct() });
  const { exitCode, stderr } = await runCli(dir, ["--report", "json=a.go/r.json", "--report", "junit=r.xml"]);
  assert.equal(exitCode, 2);
  assert.match(stderr, /cannot write the json report to a\.go\/r\.json/);
  assert.deepEqual(junitOf(readFile(dir, "r.xml")), ["1", "0", "0", "no findings"]);
});

test("a run that fails replaces the clean report of an earlier one", async () => {
  const dir = makeModule({ "a.go": correct() });
  await runCli(dir, ["--report", "junit=r.xml"]);
  writeFiles(dir, { "govet-defer.json": "{" });
  assert.equal((await runCli(dir, ["--report", "junit=r.xml"])).exitCode, 2);
  assert.deepEqual(junitOf(readFile(dir, "r.xml")), ["1", "0", "1", "not checked"]);
});

test("--quiet neither shows nor fixes a warning, and --max-warnings still counts it", async () => {
  const dir = warned();
  assert.deepEqual((await check(dir, ["--quiet", "--fix"])).found, ["dead.go:4 deadassign"]);
  assert.equal(readFile(dir, "save.go"), unnamedResult());
  const exit = async (...args) => (await runCli(dir, ["save.go", ...args])).exitCode;
  for (const [limit, expected] of Object.entries({ 0: 1, 1: 0, "-1": 0 })) {
    assert.deepEqual(
      [await exit("--max-warnings", limit), await exit("--quiet", `--max-warnings=${limit}`)],
      [expected, expected],
    );
  }
});

test("the user's text stays text in SARIF", async () => {
  const dir = makeModule({ "a.go": "package m\n\nvar n int = `[a](b) {0} \\[`\n" });
  const [{ invocations }] = JSON.parse((await runCli(dir, ["--format", "sarif"])).stdout).runs;
  assert.ok(invocations[0].toolExecutionNotifications[0].message.text.includes("\\[a\\](b) {{0}} \\\\\\["));
});
