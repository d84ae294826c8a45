// What an edit makes a run do again.
import assert from "node:assert/strict";
import { test } from "node:test";
import { goMod, makeModule, writeFiles } from "../support/project.mjs";
import { correct } from "../support/samples.mjs";
import { beforeGo, loggingUnits, makeLog, posix } from "../support/wrappers.mjs";
import { importing, remember, runVet, withEnv } from "./support.mjs";

test("importers are checked again only if the types or summaries that they see have changed", posix, async () => {
  const model =
    "package model\n\ntype Order struct{ ID int }\n\nfunc (Order) Finish(errp *error) {}\n\nfunc New() Order { return Order{} }\n";
  const dir = makeModule({
    "model/model.go": model,
    "user/user.go": 'package user\n\nimport "example.com/m/model"\n\nvar Last model.Order\n',
    "top/top.go": importing(correct("top"), "example.com/m/user"),
  });
  const log = makeLog();
  await withEnv(loggingUnits(log), async () => {
    await runVet(dir);
    for (const [source, again] of [
      [model.replace("type", "// An Order is asked for.\n\ntype  "), "model"],
      [model.replace("return", "println()\nreturn"), "model"],
      [model.replace("type", "func hidden() {}\n\ntype"), "model"],
      [importing(model, "strings"), "model"],
      [`${model}\nconst Max = 1\n`, "model user"],
      [model.replace("ID int", "ID, N int"), "model user top"],
      [model.replace("error) {}", "error) { *errp = nil }"), "model user top"],
    ]) {
      log.take();
      writeFiles(dir, { "model/model.go": source });
      assert.deepEqual((await runVet(dir)).errors, []);
      assert.equal(log.take().join(" ").replaceAll("example.com/m/", ""), again, source);
    }
  });
});

test("a change to a library's method reaches code that has its type only through other packages", async () => {
  const lib = (body) => ({
    "vendor/example.com/lib/lib.go": `package lib\n\ntype T struct{}\n\nfunc (T) Finish(errp *error) { ${body} }\n`,
  });
  const dir = makeModule({
    ...lib(""),
    "go.mod": `${goMod()}require example.com/lib v1.0.0\n`,
    "vendor/modules.txt": "# example.com/lib v1.0.0\n## explicit; go 1.22\nexample.com/lib\n",
    "a/a.go": 'package a\n\nimport "example.com/lib"\n\ntype Box[E any] struct{ All map[string][]lib.T }\n',
    "b/b.go": 'package b\n\nimport "example.com/m/a"\n\nfunc New() a.Box[int] { return a.Box[int]{} }\n',
    "m.go": `package m

import "example.com/m/b"

func Do(work func() error) error {
	err := work()
	defer b.New().All[""][0].Finish(&err)
	return err
}
`,
  });
  assert.deepEqual((await runVet(dir)).found, []);
  writeFiles(dir, lib("*errp = nil"));
  assert.deepEqual((await runVet(dir)).found, ["m.go:7 namedresult"]);
});

const FILES = {
  "m.go": importing(correct(), "example.com/m/lib"),
  "m_test.go": 'package m\n\nimport "testing"\n\nfunc TestOne(t *testing.T) {}\n',
  "embed.go": 'package m\n\nimport _ "embed"\n\n//go:embed a.txt\nvar text string\n',
  "a.txt": "",
  "b.txt": "",
  "lib/lib.go": correct("lib"),
  "tools/tools.go": "//go:build tools\n\npackage tools\n",
};

test("go list runs again only after an edit to what it reads", posix, async () => {
  const log = makeLog();
  const [dir, request] = [makeModule(FILES), { targets: ["m.go", "tools"] }];
  const files = { ...FILES };
  await withEnv(beforeGo(`echo "$1" >> ${log.file}`), async () => {
    for (const [name, from, to, lists] of [
      ["m.go", /$/, "\nfunc more() {}\n", false],
      ["m.go", /^/, "// Package m is described.\n\n", false],
      ["m_test.go", "{}", "{ t.Log() }", false],
      ["embed.go", /$/, "\nfunc other() {}\n", false],
      ["lib/lib.go", /$/, "\nfunc more() {}\n", false],
      ["m.go", /^/, "//go:build go1.20\n", true],
      ["m_test.go", "TestOne", "TestTwo", true],
      ["embed.go", "a.txt", "b.txt", true],
      ["tools/tools.go", "build tools", "build !tools", true],
    ]) {
      await remember(dir, request);
      log.take();
      files[name] = files[name].replace(from, to);
      writeFiles(dir, { [name]: files[name] });
      assert.deepEqual((await runVet(dir, request)).errors, []);
      assert.equal(log.take().includes("list"), lists, `${name}: ${to}`);
    }
  });
});

test("a test that an edit gives a wrong signature is seen", async () => {
  const dir = makeModule(FILES);
  await remember(dir);
  writeFiles(dir, { "m_test.go": FILES["m_test.go"].replace("testing.T", "testing.B") });
  assert.match((await runVet(dir)).errors[0].message, /wrong signature for TestOne/);
});
