import assert from "node:assert/strict";
import path from "node:path";
import { test } from "node:test";
import Ajv from "ajv";
import { analyze } from "../../dist/index.js";
import { check, places, root } from "../support/cli.mjs";
import { goMod, makeFolder, makeModule, readFile } from "../support/project.mjs";
import { correct, deadAssignment } from "../support/samples.mjs";

const json = JSON.stringify;
const OFF = { checks: { deadassign: "off" } };
const WARN = { checks: { deadassign: "warn" } };
const withSettings = (settings, files = { "a.go": deadAssignment() }) =>
  makeModule({ "govet-defer.json": json(settings), ...files });
const severities = async (dir, options) => (await analyze(dir, options)).diagnostics.map(({ severity }) => severity);

test("a warning is shown and does not fail the run; flags override the settings", async () => {
  const { exitCode, report } = await check(withSettings(WARN));
  assert.deepEqual([exitCode, report.diagnostics[0].severity], [0, "warn"]);
  const off = withSettings(OFF);
  assert.deepEqual(await severities(off), []);
  assert.deepEqual(await severities(off, { enable: ["deadassign"] }), ["error"]);
  assert.equal((await check(off, ["--no-config"])).exitCode, 1);
});

test("the nearest settings count, from the target upwards, in either kind of file", async () => {
  const dir = makeFolder({
    "package.json": json({ "govet-defer": WARN }),
    "other.json": json(OFF),
    "one/package.json": json({ devDependencies: { "govet-defer": "*" } }),
    "one/go.mod": goMod(),
    "one/a/package.json": "{ not ours, and broken",
    "one/a/a.go": deadAssignment(),
    "two/govet-defer.json": json(OFF),
    "two/go.mod": goMod(),
    "two/a.go": deadAssignment(),
  });
  assert.deepEqual(await severities(path.join(dir, "one", "a")), ["warn"]);
  assert.deepEqual(await severities(dir, { targets: ["two"] }), []);
  assert.deepEqual(await severities(dir, { targets: ["./two/..."] }), []);
  assert.deepEqual(await severities(dir, { targets: ["one/a/a.go", "two/a.go"] }), ["warn", "warn"]);
  assert.deepEqual(await severities(dir, { config: "other.json" }), []);
});

test("reads comments, trailing commas, CRLF and UTF-16", async () => {
  const text = '\uFEFF// größe\r\n{\r\n  "checks": { /* for now */ "deadassign": "warn", },\r\n}\r\n';
  const dir = makeModule({ "a.go": deadAssignment(), "govet-defer.json": Buffer.from(text, "utf16le") });
  assert.deepEqual(await severities(dir), ["warn"]);
});

const validate = new Ajv().compile(JSON.parse(readFile(root, "schema.json")));

test("the JSON Schema takes the manual's example", () => {
  const [, example] = /```json\n(.*?)```/s.exec(readFile(root, "docs/settings.md"));
  assert.ok(validate(JSON.parse(example)), json(validate.errors));
});

for (const [settings, message] of [
  [{ exlude: [] }, /:2:3: unknown setting "exlude"\. Did you mean "exclude"\?/],
  [{ checks: { lostError: "off" } }, /:3:5: checks: unknown check "lostError"\. Did you mean "losterror"\?/],
  [{ checks: { losterror: "warning" } }, /:3:5: checks\.losterror: unknown severity "warning"\. Did you mean "warn"\?/],
  [{ tags: "a" }, /:2:3: tags: expected a list, but found "a"/],
  [{ platforms: ["linux/arm64", "darwin"] }, /:4:5: platforms\[1\]: expected os\/arch/],
  [{ helpers: [{ pkgPath: "p", funcName: "F" }] }, /:3:5: helpers\[0\]\.argPos: expected a number, but found nothing/],
  [{ helpers: [{ pkgPath: "p", func: "F", argPos: 0 }] }, /:5:7: .*Did you mean "funcName"\?/],
  [[], /:1:1: expected an object, but found a list/],
]) {
  test(`refuses ${json(settings)} at its line, as the JSON Schema does`, async () => {
    const dir = makeFolder({ "govet-defer.json": json(settings, null, 2) });
    await assert.rejects(analyze(dir), { code: "INVALID_CONFIG", message });
    assert.equal(validate(settings), false);
  });
}

for (const [name, text, message] of [
  ["govet-defer.json", '{\n  "generated": true\n  "tags": []\n}', /govet-defer\.json:3:3: a comma is missing/],
  ["govet-defer.json", "", /govet-defer\.json:1:1: the file is empty/],
  ["govet-defer.json", "[".repeat(100_000), /nested too deeply/],
  ["govet-defer.json", `{}${" ".repeat(2 ** 20)}`, /larger than the limit of 1 MiB/],
  ["package.json", '{\n  "govet-defer": {\n    "tag": []\n  }\n}', /package\.json:3:5: unknown setting "tag"/],
]) {
  test(`refuses a malformed file with ${message}`, async () => {
    await assert.rejects(analyze(makeFolder({ [name]: text })), { code: "INVALID_CONFIG", message });
  });
}

test("excludes are relative to the settings, and read as in .gitignore", async () => {
  const files = ["gen/a.go", "gen/keep.go", "x/gen/a.go", "x/old/a.go", "x/y/old/a.go", "x/a_mock.go", "x/a.go"];
  const dir = withSettings(
    { exclude: ["gen", "!gen/keep.go", "./x/old/", "*_mock.go"] },
    Object.fromEntries(files.map((file, index) => [file, deadAssignment("p", `F${index}`)])),
  );
  const filesOf = async (folder) => (await analyze(folder)).diagnostics.map(({ file }) => file);
  assert.deepEqual(await filesOf(dir), ["gen/keep.go", "x/a.go", "x/y/old/a.go"]);
  assert.deepEqual(await filesOf(path.join(dir, "x")), ["a.go", "y/old/a.go"]);
});

test("an excluded package may be broken, unless other code imports it", async () => {
  const files = { "a.go": correct(), "old/old.go": 'package old\n\nvar N int = "s"\n' };
  assert.deepEqual((await analyze(withSettings({ exclude: ["old"] }, files))).errors, []);
  const importer = { ...files, "b.go": 'package m\n\nimport _ "example.com/m/old"\n' };
  const { errors } = await analyze(withSettings({ exclude: ["old"] }, importer));
  assert.deepEqual(
    errors.map(({ file }) => file),
    ["old/old.go"],
  );
});

test("generated files are reported only on request", async () => {
  const files = { "a.go": `// Code generated by hand. DO NOT EDIT.\n\n${deadAssignment()}` };
  assert.deepEqual(await severities(withSettings({}, files)), []);
  assert.deepEqual(await severities(withSettings({ generated: true }, files)), ["error"]);
});

test("tags, platforms, helpers and strictClose reach the checks", async () => {
  const files = {
    "tagged.go": `//go:build extra\n\n${deadAssignment("m", "Tagged")}`,
    "a_plan9.go": deadAssignment(),
    "use.go": `package m

type Span interface{ End(*error) }

func Traced(span Span, work func() error) error {
	var err error
	defer span.End(&err)
	return work()
}

func Read(file interface{ Close() error }) error {
	defer file.Close()
	return nil
}
`,
  };
  assert.deepEqual(places(await analyze(withSettings({}, files))), []);
  const helpers = [{ pkgPath: "example.com/m", funcName: "Span.End", argPos: 0 }];
  const dir = withSettings({ tags: ["extra"], platforms: ["plan9/amd64"], helpers, strictClose: true }, files);
  assert.deepEqual(places(await analyze(dir)), [
    "a_plan9.go:4 deadassign",
    "tagged.go:6 deadassign",
    "use.go:7 namedresult",
    "use.go:12 deferclose",
  ]);
});

test("the template comes from the flag, DFRR_FILE, the settings or deferror.tmpl, in that order", async () => {
  const template = (name) => `{{define "main"}}defer println("${name}"){{end}}`;
  const files = {
    "sub/a.go": "package sub\n\nfunc F() (err error) {\n\treturn nil\n}\n",
    ...Object.fromEntries(["flag", "env", "setting", "deferror"].map((name) => [`${name}.tmpl`, template(name)])),
  };
  const used = async (dir, args = [], env = {}) => {
    const { diagnostics } = (await check(path.join(dir, "sub"), args, { env })).report;
    return diagnostics.map(
      ({ fixes }) => /println\("(\w+)"\)|Errorf/.exec(fixes[0].edits.map(({ text }) => text).join(""))[1] ?? "preset",
    );
  };
  const dir = withSettings({ template: "setting.tmpl" }, files);
  assert.deepEqual(await used(dir, ["--template", "../flag.tmpl"], { DFRR_FILE: "../env.tmpl" }), ["flag"]);
  assert.deepEqual(await used(dir, [], { DFRR_FILE: "../env.tmpl" }), ["env"]);
  assert.deepEqual(await used(dir), ["setting"]);
  assert.deepEqual(await used(makeModule(files)), ["deferror"]);
  assert.deepEqual(await used(withSettings({ checks: { missingwrap: "off" } }, files)), []);

  const bare = makeModule({ "sub/a.go": files["sub/a.go"] });
  assert.deepEqual(await used(bare), []);
  assert.deepEqual(await used(bare, ["--enable", "missingwrap"]), ["preset"]);
});
