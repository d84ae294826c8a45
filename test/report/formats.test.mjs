import assert from "node:assert/strict";
import { createRequire } from "node:module";
import path from "node:path";
import { test } from "node:test";
import Ajv from "ajv-draft-04";
import addFormats from "ajv-formats";
import { XMLParser, XMLValidator } from "fast-xml-parser";
import { sourcesIn } from "../../ts/core/source-text.ts";
import { FORMATS } from "../../ts/report/index.ts";
import { check, runCli } from "../support/cli.mjs";
import { makeFolder, makeModule, readFile, writeFiles } from "../support/project.mjs";
import { deadAssignment, unnamedResult } from "../support/samples.mjs";

const ODD_NAME = "sävé & 100%, #1.go";
const WIDE = unnamedResult().replace("\tdefer", "\t/* 日本語 🙂 */ defer").replace("Save(", "Säve(");
const project = () =>
  makeModule({
    [ODD_NAME]: `\uFEFF${WIDE.replaceAll("\n", "\r\n")}`,
    "dead.go": deadAssignment(),
    "bad/bad.go": 'package bad\n\nvar n int = "<s>"\n',
    "govet-defer.json": '{ "checks": { "deadassign": "warn" } }',
  });
const dir = project();
const output = async (format, cwd = dir, options = {}) => (await runCli(cwd, ["--format", format], options)).stdout;
const parseXml = (xml) =>
  new XMLParser({ ignoreAttributes: false, attributeNamePrefix: "", htmlEntities: true }).parse(xml);

test("sarif is valid, counts UTF-16 units, and holds rules, fixes and errors", async () => {
  const log = JSON.parse(await output("sarif"));
  const schema = createRequire(import.meta.url)("@microsoft/jest-sarif/lib/schemas/sarif-2.1.0-rtm.5.json");
  const validate = addFormats(new Ajv({ strict: false, unicodeRegExp: false })).compile(schema);
  assert.ok(validate(log), JSON.stringify(validate.errors));

  const [{ tool, results, invocations }] = log.runs;
  assert.deepEqual(
    results.map(({ ruleIndex, level }) => [tool.driver.rules[ruleIndex].id, level]),
    [
      ["deadassign", "warning"],
      ["namedresult", "error"],
    ],
  );
  const { artifactLocation, region } = results[1].locations[0].physicalLocation;
  assert.equal(decodeURIComponent(artifactLocation.uri), ODD_NAME);
  const lines = WIDE.split("\n");
  assert.equal(lines[region.startLine - 1].slice(region.startColumn - 1, region.endColumn - 1), "defer wrap(&err)");
  assert.equal(invocations[0].executionSuccessful, false);
  assert.match(invocations[0].toolExecutionNotifications[0].message.text, /"<s>"/);

  const offset = (line, column) => lines.slice(0, line - 1).join("\n").length + column;
  const applied = results[1].fixes[0].artifactChanges[0].replacements.reduceRight(
    (text, { deletedRegion: at, insertedContent }) =>
      text.slice(0, offset(at.startLine, at.startColumn)) +
      insertedContent.text +
      text.slice(offset(at.endLine, at.endColumn)),
    WIDE,
  );
  const fixed = project();
  await runCli(fixed, ["--fix"]);
  assert.equal(`\uFEFF${applied}`.replaceAll("\r", ""), readFile(fixed, ODD_NAME).replaceAll("\r", ""));
});

test("fingerprints differ between like findings, and survive moved lines and another checkout", async () => {
  const twice = deadAssignment() + deadAssignment("m", "Other").replace("package m", "");
  const fingerprints = async (code) => {
    const cwd = makeModule({ "a.go": code });
    const sarif = JSON.parse(await output("sarif", cwd)).runs[0].results.map((result) => result.partialFingerprints);
    return { sarif, gitlab: JSON.parse(await output("gitlab", cwd)).map(({ fingerprint }) => fingerprint) };
  };
  const before = await fingerprints(twice);
  assert.notDeepEqual(before.sarif[0], before.sarif[1]);
  assert.equal(new Set(before.gitlab).size, 2);
  assert.deepEqual(await fingerprints(`// Moved.\n\n${twice}`), before);
});

test("github escapes its properties, and gives paths from the top of the checkout", async () => {
  const lines = (await output("github", dir, { env: { GITHUB_WORKSPACE: path.dirname(dir) } })).trimEnd().split("\n");
  const top = path.basename(dir);
  assert.deepEqual(
    lines.map((line) => line.split(",title=")[0]),
    [
      `::warning file=${top}/dead.go,line=4,endLine=4,col=2,endColumn=5`,
      `::error file=${top}/sävé & 100%25%2C #1.go,line=5,endLine=5,col=23,endColumn=39`,
      `::error file=${top}/bad/bad.go,line=3,col=13`,
    ],
  );
});

test("checkstyle is well-formed, and holds the errors too", async () => {
  const xml = await output("checkstyle");
  assert.equal(XMLValidator.validate(xml), true);
  assert.deepEqual(
    parseXml(xml).checkstyle.file.map(({ name, error }) => [name, error.line, error.severity, error.source]),
    [
      ["dead.go", "4", "warning", "govet-defer.deadassign"],
      [ODD_NAME, "5", "error", "govet-defer.namedresult"],
      ["bad/bad.go", "3", "error", "govet-defer"],
    ],
  );
});

test("gitlab lists findings and errors", async () => {
  const issues = JSON.parse(await output("gitlab"));
  assert.deepEqual(
    issues.map(({ check_name, severity, location }) => [check_name, severity, location.path, location.lines.begin]),
    [
      ["deadassign", "minor", "dead.go", 4],
      ["namedresult", "major", ODD_NAME, 5],
      ["govet-defer", "blocker", "bad/bad.go", 3],
    ],
  );
});

test("text has one line for each finding of the JSON", async () => {
  const { diagnostics } = (await check(dir)).report;
  const lines = diagnostics.map(
    (each) => `${each.file}:${each.line}:${each.column}: ${each.message} (${each.check})\n`,
  );
  assert.equal(await output("text"), lines.join(""));
});

test("no format lets a path, a message or a line of code act on its reader", async () => {
  const hostile = 'x\x1b[2J\r\n::error::<"&\u202e';
  const folder = makeFolder();
  writeFiles(folder, { "a.go": `// ${hostile}\n` });
  const place = { line: 1, column: 1, endLine: 1, endColumn: 3, message: hostile };
  const diagnostic = { ...place, check: "deadassign", severity: "error", file: hostile, fixes: [] };
  const report = { version: 1, diagnostics: [{ ...diagnostic, related: [{ ...place, file: "a.go" }] }], errors: [] };

  for (const [name, { load }] of Object.entries(FORMATS)) {
    let text = "";
    for await (const piece of (await load())(report, {
      dir: folder,
      sources: sourcesIn(folder),
      color: false,
      columns: 80,
    }))
      text += piece;
    for (const acting of ["\x1b", "\r", "\n::error::"])
      assert.ok(!text.includes(acting), `${name} holds ${JSON.stringify(acting)}`);
    const quoted = JSON.stringify(name === "sarif" ? hostile.replace("[", "\\[") : hostile);
    if (["json", "sarif", "gitlab"].includes(name)) assert.ok(text.includes(quoted) && JSON.parse(text));
    else assert.ok(!text.includes("\u202e"), name);
    if (["checkstyle", "junit"].includes(name)) assert.equal(XMLValidator.validate(text), true);
  }
});
