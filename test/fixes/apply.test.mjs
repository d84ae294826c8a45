import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { execa } from "execa";
import { analyze, applyFixes } from "govet-defer";
import { cliPath, places, runCli } from "../support/cli.mjs";
import { makeFolder, makeModule, readFile, snapshot, writeFiles } from "../support/project.mjs";
import { unnamedResult } from "../support/samples.mjs";
import { asOnWindows, tool } from "./support.mjs";

const onPosix = { skip: process.platform === "win32" };
const named = (text) => text.replace("error) error {", "error) (err error) {").replace("err :=", "err =");
const reasons = ({ skipped }) => skipped.map(({ file, line, reason }) => `${file}:${line} ${reason}`);

const functions = (pkg, ...names) =>
  `package ${pkg}\n${names.map((name) => `\nfunc ${name}() (err error) {\n\treturn nil\n}\n`).join("")}`;

test("a fix that does not compile is left out and named, and the others are applied", async () => {
  const dir = makeModule({
    "deferror.tmpl": `{{define "main"}}{{if eq .FnName "Typo"}}defer nothing()
      {{else if eq .FnName "Garbled"}}defer ((
      {{else if eq .FnName "Hides"}}defer print(); nil := 0; _ = nil
      {{else if eq .FnName "Cycle"}}defer b.Good()
      {{else}}defer print(){{end}}{{end}}`,
    "a/a.go": functions("a", "First", "Typo", "Second", "Garbled", "Third", "Hides"),
    "a/cycle.go": functions("a", "Cycle"),
    "b/b.go": functions("b", "Good").replace("\n", '\n\nimport _ "example.com/m/a"\n'),
  });
  const result = await applyFixes(await analyze(dir));
  assert.deepEqual(reasons(result), [
    "a/a.go:7 rejected",
    "a/a.go:15 rejected",
    "a/a.go:23 rejected",
    "a/cycle.go:3 rejected",
  ]);
  assert.match(result.skipped[0].message, /undefined: nothing/);
  assert.deepEqual(result.files, ["a/a.go", "b/b.go"]);
  assert.equal(result.applied.length, 4);
  await tool(dir, "go", "build", "./...");

  const before = snapshot(dir);
  const { exitCode, stderr } = await runCli(dir, ["--fix"]);
  assert.equal(exitCode, 1);
  assert.match(stderr, /a\/a\.go:8:6.*undefined: nothing/);
  assert.deepEqual(snapshot(dir), before);
});

test("fixed code is checked under the tags and platforms of the report", async () => {
  const dir = makeModule({
    "deferror.tmpl": '{{define "main"}}defer {{ToLower .FnName}}(){{end}}',
    "both.go": functions("m", "Both", "Plan9"),
    "tagged.go": `//go:build extra\n\n${functions("m", "Tagged")}\nfunc both() {}\n\nfunc tagged() {}\n`,
    "x_plan9.go": "package m\n\nfunc plan9() {}\n",
  });
  const result = await applyFixes(await analyze(dir, { tags: ["extra"], platforms: ["plan9/amd64"] }));
  assert.deepEqual(reasons(result), ["both.go:7 rejected"]);
  assert.deepEqual(result.files, ["both.go", "tagged.go"]);
});

test("a broken package costs no fix elsewhere", async () => {
  const dir = makeModule({ "a/a.go": unnamedResult("a"), "b/b.go": "package b\n\nvar x int = nil\n" });
  assert.equal((await runCli(dir, ["--fix"])).exitCode, 2);
  assert.equal(readFile(dir, "a/a.go"), named(unnamedResult("a")));
});

test("one run also fixes what its fixes bring to light", async () => {
  const source = unnamedResult().replace("defer wrap(&err)", "defer func() { wrap(&err) }()\n\tprint()");
  const dir = makeModule({
    "a.go": `${source}\nfunc Load(read func() error, log func(*error)) error {\n\tvar err error\n\tprint()\n\tdefer func() { print(err) }()\n\treturn read()\n}\n`,
    "deferror.tmpl": '{{define "main"}}defer wrap(&{{.ErrName}}){{end}}',
  });
  const { applied } = await applyFixes(await analyze(dir));
  assert.deepEqual(
    applied.map(({ line, check }) => `${line} ${check}`),
    ["5 namedresult", "20 missingwrap", "23 staleerror"],
  );
  assert.deepEqual(places(await analyze(dir)), []);
});

test("findings that were taken out of the report stay unfixed", async () => {
  const dir = makeModule({
    "a.go": functions("m", "A", "B"),
    "deferror.tmpl": '{{define "main"}}defer print(){{end}}',
  });
  const report = await analyze(dir);
  await applyFixes({ ...report, diagnostics: report.diagnostics.slice(0, 1) });
  assert.deepEqual(places(await analyze(dir)), ["a.go:8 missingwrap"]);
});

test("suggestions are applied only on request", async () => {
  const source = `package m

func F(f func() error, wrap func(error) error) (int, error) {
	if err := f(); err != nil {
		err = wrap(err)
	}
	return 1, nil
}
`;
  const dir = makeModule({ "a.go": source });
  assert.equal((await runCli(dir, ["--fix"])).exitCode, 1);
  assert.equal(readFile(dir, "a.go"), source);
  assert.equal((await runCli(dir, ["--fix", "--unsafe-fixes"])).exitCode, 0);
  assert.equal(readFile(dir, "a.go"), source.replace("err = wrap", "return 0, wrap"));
});

for (const [form, copy] of Object.entries({ itself: (r) => r, "its JSON": (r) => JSON.parse(JSON.stringify(r)) })) {
  test(`a file that changed since the report is left alone, given ${form}`, async () => {
    const dir = makeModule({
      "a/a.go": unnamedResult("a"),
      "b/b.go": unnamedResult("b"),
      "c/c.go": unnamedResult("c"),
    });
    const report = copy(await analyze(dir));
    fs.appendFileSync(path.join(dir, "a/a.go"), "\n// Later.\n");
    fs.rmSync(path.join(dir, "c/c.go"));
    assert.deepEqual(reasons(await applyFixes(report, { dir })), ["a/a.go:5 changed", "c/c.go:5 changed"]);
    assert.equal(readFile(dir, "a/a.go"), `${unnamedResult("a")}\n// Later.\n`);
    assert.equal(readFile(dir, "b/b.go"), named(unnamedResult("b")));
  });
}

test("a file that changes while its fixes are being checked is left alone", async () => {
  const dir = makeModule({ "a.go": unnamedResult() });
  const edited = `${unnamedResult()}\n// Meanwhile.\n`;
  const result = await applyFixes(await analyze(dir), { onProgress: () => writeFiles(dir, { "a.go": edited }) });
  assert.deepEqual([result.applied, reasons(result)], [[], ["a.go:5 changed"]]);
  assert.deepEqual(Object.keys(snapshot(dir)), ["a.go", "go.mod"]);
  assert.equal(readFile(dir, "a.go"), edited);
});

test("an abort writes nothing", async () => {
  const dir = makeModule({ "a.go": unnamedResult() });
  const controller = new AbortController();
  const options = { signal: controller.signal, onProgress: () => controller.abort() };
  await assert.rejects(applyFixes(await analyze(dir), options), { code: "ABORTED" });
  assert.equal(readFile(dir, "a.go"), unnamedResult());
});

test("a write keeps the file's mode and link", onPosix, async () => {
  const dir = makeModule({ "_real/a.txt": unnamedResult() });
  fs.chmodSync(path.join(dir, "_real/a.txt"), 0o751);
  fs.symlinkSync("_real/a.txt", path.join(dir, "a.go"));
  await applyFixes(await analyze(dir));
  assert.equal(fs.readlinkSync(path.join(dir, "a.go")), "_real/a.txt");
  assert.equal(fs.statSync(path.join(dir, "_real/a.txt")).mode & 0o777, 0o751);
  assert.equal(readFile(dir, "_real/a.txt"), named(unnamedResult()));
});

test("generated files, vendor and the module cache are never written", onPosix, async () => {
  const cache = makeFolder({ "dep@v1/a.go": unnamedResult("c") });
  const dir = makeModule({
    "govet-defer.json": '{"generated": true}',
    "a/a.go": `// Code generated by a tool. DO NOT EDIT.\n\n${unnamedResult("a")}`,
    "_other/go.mod": "module other\n",
    "_other/vendor/dep/a.go": unnamedResult("b"),
    "b/doc.go": "package b\n",
    "c/doc.go": "package c\n",
  });
  fs.symlinkSync("../_other/vendor/dep/a.go", path.join(dir, "b/a.go"));
  fs.symlinkSync(path.join(cache, "dep@v1/a.go"), path.join(dir, "c/a.go"));
  const before = [snapshot(dir), snapshot(cache)];
  const { stdout, stderr } = await runCli(dir, ["--fix", "--format", "text"], { env: { GOMODCACHE: cache } });
  assert.equal(stdout.match(/\(namedresult\)/g).length, 3);
  assert.match(stderr, /b\/a\.go.*vendored.*c\/a\.go.*module cache/s);
  assert.deepEqual([snapshot(dir), snapshot(cache)], before);
});

/** Runs --fix in a process where `sabotage` has replaced a function of node:fs. */
function fixWith(dir, sabotage) {
  const preload = `import fs from "node:fs"; const real = { ...fs }; ${sabotage}`;
  const args = ["--import", `data:text/javascript,${encodeURIComponent(preload)}`, cliPath, "--fix"];
  return execa(process.execPath, args, { cwd: dir, reject: false });
}

test("a run that is killed in the middle of a write leaves each file wholly old or wholly new", onPosix, async () => {
  const dir = makeModule({ "a/a.go": unnamedResult("a"), "b/b.go": unnamedResult("b") });
  const { signal } = await fixWith(
    dir,
    `fs.writeFileSync = (file, data, ...rest) => {
      if (typeof file !== "number" || !String(data).startsWith("package b")) return real.writeFileSync(file, data, ...rest);
      real.writeFileSync(file, data.subarray(0, 20));
      process.kill(process.pid, "SIGKILL");
    };`,
  );
  assert.equal(signal, "SIGKILL");
  assert.deepEqual([readFile(dir, "a/a.go"), readFile(dir, "b/b.go")], [named(unnamedResult("a")), unnamedResult("b")]);
  assert.equal((await runCli(dir, ["--fix"])).exitCode, 0);
});

test("a full disk loses nothing, and is named", async () => {
  const dir = makeModule({ "a.go": unnamedResult() });
  const before = snapshot(dir);
  const { exitCode, stderr } = await fixWith(
    dir,
    `fs.fsyncSync = () => { throw Object.assign(new Error(), { code: "ENOSPC" }); };`,
  );
  assert.equal(exitCode, 2);
  assert.match(stderr, /a\.go.*the disk is full/);
  assert.deepEqual(snapshot(dir), before);
});

test("--diff changes nothing, and gives a patch with which git does what --fix does", async () => {
  const files = {
    "sub/go.mod": "module example.com/m\n\ngo 1.22\n",
    "sub/a/my größe.go": asOnWindows(unnamedResult("a")),
    "sub/b/b.go": `${unnamedResult("b")}\nfunc F() (err error) { return nil }`,
    "sub/deferror.tmpl": '{{define "main"}}defer print(){{end}}',
  };
  const [patched, fixed] = [makeFolder(files), makeFolder(files)];
  const { stdout } = await runCli(path.join(patched, "sub"), ["--diff"]);
  assert.deepEqual(snapshot(patched), files);
  await tool(patched, "git", "init", "--quiet");
  await execa("git", ["-c", "core.autocrlf=false", "apply"], { cwd: path.join(patched, "sub"), input: stdout });
  assert.equal((await runCli(path.join(fixed, "sub"), ["--fix"])).exitCode, 0);
  assert.deepEqual(snapshot(path.join(patched, "sub")), snapshot(path.join(fixed, "sub")));
});

test("the patch of many changes, among lines that repeat, is one that git takes", async () => {
  const names = Array.from({ length: 700 }, (_, index) => `F${index}`);
  const literals = `\nvar _ = []func() error{\n${"\tfunc() (err error) {\n\t\tdefer func() { err = F0() }()\n\t\treturn F1()\n\t},\n".repeat(150)}}\n`;
  const files = {
    "a.go": functions("m", ...names) + literals,
    "deferror.tmpl": '{{define "main"}}defer print(){{end}}',
  };
  const [patched, fixed] = [makeModule(files), makeModule(files)];
  const { applied, patch } = JSON.parse(JSON.stringify(await applyFixes(await analyze(fixed))));
  assert.equal(applied.length, 850);
  await execa("git", ["-c", "core.autocrlf=false", "apply"], { cwd: patched, input: patch });
  assert.deepEqual(snapshot(patched), snapshot(fixed));
});

test("independent fixes in one function share a round", async () => {
  const block = "\tif step() != nil {\n\t\terr := step()\n\t\tdefer wrap(&err)\n\t\treturn err\n\t}\n";
  const literal = `\thandle(func() error {\n${block.replaceAll(/^\t/gm, "\t\t")}\t\treturn nil\n\t})\n`;
  const dir = makeModule({
    "a.go": `package m

func wrap(errp *error) { *errp = step2(*errp) }

func step2(err error) error { return err }

func Routes(step func() error, handle func(func() error)) error {\n${block.repeat(10)}${literal.repeat(10)}\treturn nil\n}\n`,
  });
  let rounds = 0;
  const onProgress = ({ phase }) => (rounds += Number(phase === "fixing"));
  const { applied } = await applyFixes(await analyze(dir), { onProgress });
  assert.deepEqual([applied.length, rounds], [20, 2]);
});

test("a file that is linked into two packages is fixed once, and only if both agree", onPosix, async () => {
  const dir = makeModule({ "a/a.go": unnamedResult("p"), "a/c.go": functions("p", "F"), "b/b.go": "package p\n" });
  for (const name of ["a.go", "c.go"]) fs.symlinkSync(`../a/${name}`, path.join(dir, "b", name));
  const { files, skipped, patch } = await applyFixes(await analyze(dir, { preset: "closure" }), { dryRun: true });
  assert.deepEqual([files, skipped], [["a/a.go", "a/c.go"], []]);
  assert.equal(patch.match(/^--- /gm).length, 2);

  writeFiles(dir, { "b/b.go": "package p\n\nvar _ = F() == error(nil)\n" });
  const disputed = await applyFixes(await analyze(dir, { preset: "closure" }), { dryRun: true });
  assert.deepEqual(reasons(disputed), ["a/c.go:3 conflict"]);
});

test("a write waits for a file that is busy", async (t) => {
  const dir = makeModule({ "a.go": unnamedResult() });
  const report = await analyze(dir);
  const { renameSync } = fs;
  let refusals = 2;
  t.mock.method(fs, "renameSync", (from, to) => {
    if (to.endsWith("a.go") && refusals-- > 0) throw Object.assign(new Error("busy"), { code: "EBUSY" });
    renameSync(from, to);
  });
  assert.deepEqual((await applyFixes(report)).files, ["a.go"]);
  assert.deepEqual([refusals, readFile(dir, "a.go")], [-1, named(unnamedResult())]);
});

test("edits land on the user's file in a cgo package", { skip: process.platform === "win32" }, async () => {
  const source = `package m

// static int twice(int n) { return 2 * n; }
import "C"

func Twice(n C.int, check func(C.int) error) (int, error) {
	m, err := C.twice(n), check(C.twice(1))
	defer wrap(&err)
	return int(m), err
}

func Report(n C.int, report func(C.int, error)) (err error) {
	defer print()
	defer report(n, err)
	n = 2
	return wrapped{}
}

func Plain(n C.int) (err error) {
	C.twice(n)
	return nil
}
`;
  const dir = makeModule({
    "a.go": source,
    "b.go": unnamedResult(),
    "deferror.tmpl": '{{define "main"}}defer print("{{range .Params}}{{.Type}}{{end}}"){{end}}',
  });
  await runCli(dir, ["--fix", "--unsafe-fixes"]);
  assert.equal(
    readFile(dir, "a.go"),
    source
      .replace("(int, error) {", "(_ int, err error) {")
      .replace("defer report(n, err)", "savedN := n\n\tdefer func() { report(savedN, err) }()")
      .replace("\tC.twice(n)\n", '\tdefer print("C.int")\n\tC.twice(n)\n'),
  );
});

test("fixes that need different imports add each once", async () => {
  const dir = makeModule({
    "a.go": functions("m", "A", "B", "C").replace("\n", '\n\nimport (\n\t_ "math/bits"\n\t_ "unsafe"\n)\n'),
    "deferror.tmpl": `{{define "main"}}{{if ne .FnName "B"}}defer print(utf8.UTFMax){{end}}
      {{if ne .FnName "C"}}defer print(cmp.Less(1, 2)){{end}}{{end}}`,
  });
  const { applied, skipped } = await applyFixes(await analyze(dir));
  assert.deepEqual([applied.length, skipped], [3, []]);
  assert.deepEqual(readFile(dir, "a.go").match(/".*"/g), ['"cmp"', '"math/bits"', '"unicode/utf8"', '"unsafe"']);
});
