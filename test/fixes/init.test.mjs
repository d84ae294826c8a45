import assert from "node:assert/strict";
import { test } from "node:test";
import { check, runCli } from "../support/cli.mjs";
import { goMod, makeFolder, makeModule, readFile, snapshot } from "../support/project.mjs";
import { fixture, goTests, tool } from "./support.mjs";

const METHOD = "package m\n\ntype R struct{}\n\nfunc (r *R) MyExample() (err error) {\n\treturn nil\n}\n";

test("init writes a template that switches missingwrap on, and overwrites nothing without --force", async () => {
  const dir = makeModule({ "a.go": METHOD });
  assert.equal((await runCli(dir, ["init"])).exitCode, 0);
  assert.deepEqual((await check(dir)).found, ["a.go:5 missingwrap"]);

  const before = snapshot(dir);
  const { exitCode, stderr } = await runCli(dir, ["init", "--preset", "wrap", "--helpers", "errs"]);
  assert.equal(exitCode, 2);
  assert.match(stderr, /deferror\.tmpl already exists.*--force/);
  assert.deepEqual(snapshot(dir), before);

  assert.equal((await runCli(dir, ["init", "--preset", "wrap", "--force"])).exitCode, 0);
  assert.match(readFile(dir, "deferror.tmpl"), /errdefer\.Wrap/);
});

test("init -o names the file", async () => {
  const dir = makeFolder();
  await runCli(dir, ["init", "-o", "config/mine.tmpl"]);
  assert.deepEqual(Object.keys(snapshot(dir)), ["config/mine.tmpl"]);
});

test("init --helpers keeps a template that is there, and writes a package whose tests pass", async () => {
  const dir = makeModule({ "go.mod": goMod("example.com/m", "1.17"), "deferror.tmpl": "mine" });
  assert.equal((await runCli(dir, ["init", "--helpers", "internal/Err-Tools"])).exitCode, 0);
  assert.equal(readFile(dir, "deferror.tmpl"), "mine");
  assert.match(readFile(dir, "internal/Err-Tools/errdefer.go"), /^package errtools$/m);
  const { outcomes, output } = await goTests(dir);
  assert.deepEqual(new Set(Object.values(outcomes)), new Set(["pass"]), output);
});

test("init --helpers refuses a folder that cannot be the package", async () => {
  const dir = makeModule({ "store/a.go": "package other\n" });
  const before = snapshot(dir);
  for (const [folder, message] of [
    ["func", /cannot name a Go package/],
    ["store", /holds the package other/],
  ]) {
    const { exitCode, stderr } = await runCli(dir, ["init", "--helpers", folder]);
    assert.equal(exitCode, 2);
    assert.match(stderr, message);
  }
  assert.deepEqual(snapshot(dir), before);
});

test("presets and fixes use the helper package, whatever it is called", async () => {
  const save = `package m

import "os"

func Save(path string) error {
	f, err := os.Create(path)
	if err != nil {
		return err
	}
	defer f.Close()
	_, err = f.WriteString("text")
	return err
}
`;
  for (const [preset, inserted] of [
    ["wrap", 'defer errs.Wrap(&err, "r.MyExample")'],
    ["errorfmt", 'defer errs.Handlef("r.MyExample: %w", &err)'],
  ]) {
    const dir = makeModule({ "a.go": METHOD, "save.go": save });
    await runCli(dir, ["init", "--helpers", "internal/errs"]);
    const { exitCode, stdout, stderr } = await runCli(dir, ["--fix", "--no-tests", "--preset", preset]);
    assert.equal(exitCode, 0, stdout + stderr);
    assert.ok(readFile(dir, "a.go").includes(`\t${inserted}\n`));
    assert.match(readFile(dir, "save.go"), /\tdefer errs\.Do\(&err, f\.Close, "close f"\)\n/);
    await tool(dir, "go", "vet", ".");
  }
});

test("a preset that lacks the helper package says how to get it", async () => {
  const dir = makeModule({ "a.go": METHOD });
  assert.match((await runCli(dir, ["--fix", "--preset", "wrap"])).stderr, /init --helpers/);
  assert.equal(readFile(dir, "a.go"), METHOD);
});

test("the checks know the helpers by inference alone", async () => {
  const dir = makeModule({
    "a.go": `package m

import (
	"io"

	"example.com/m/errs"
)

func Unnamed(r io.ReadCloser, err error) error {
	defer errs.Wrap(&err, "a")
	defer errs.Handlef("b: %w", &err)
	defer errs.Do(&err, r.Close, "c")
	defer errs.ExhaustClose(&err, r, "d")
	return err
}

func Formats(r io.ReadCloser) (err error) {
	defer errs.Wrap(&err, "%s")
	defer errs.Handlef("%w", err)
	defer errs.Do(&err, r.Close, "%d", "c")
	defer errs.ExhaustClose(&err, r, "d", 1)
	return r.Close()
}
`,
  });
  await runCli(dir, ["init", "--helpers", "errs"]);
  const expected = (lines, name) => lines.map((line) => `a.go:${line} ${name}`);
  assert.deepEqual((await check(dir, ["--disable", "missingwrap"])).found, [
    ...expected([10, 11, 12, 13], "namedresult"),
    ...expected([18, 19, 20, 21], "wrapformat"),
  ]);
});

test("Do and ExhaustClose differ from errcapture's only as docs/helpers.md says", async () => {
  const dir = makeFolder(fixture("errcapture"));
  await runCli(dir, ["init", "--helpers", "errdefer"]);
  await tool(dir, "go", "test", ".");
});
