// What the rules say of fixes that execution cannot tell from their neighbours, and what a safe fix looks like.
import assert from "node:assert/strict";
import { test } from "node:test";
import { execa } from "execa";
import { check, runCli } from "../support/cli.mjs";
import { makeFolder, makeModule, readFile } from "../support/project.mjs";
import { BACKENDS, fixture, tool } from "./support.mjs";

test("each fix gets the verdict at the end of its line, and the safe ones build for Windows", async () => {
  const files = fixture("safety");
  const dir = makeFolder(files);
  const { report } = await check(dir, ["--disable", "deadassign"]);
  const fixAt = new Map(report.diagnostics.map(({ file, line, fixes }) => [`${file}:${line}`, fixes[0] ?? "none"]));
  const wrong = Object.entries(files).flatMap(([file, text]) =>
    text.split("\n").flatMap((line, index) => {
      const [, verdict, reason] = /\S \/\/ (safe|none|because) ?(.*)$/.exec(line) ?? [];
      const fix = fixAt.get(`${file}:${index + 1}`);
      const holds = { safe: fix?.safe && !fix.reason, none: fix === "none", because: fix?.reason?.includes(reason) };
      return !verdict || holds[verdict] ? [] : [`${file}:${index + 1} ${fix?.reason ?? fix?.safe ?? fix}`];
    }),
  );
  assert.deepEqual(wrong, []);
  assert.doesNotMatch((await runCli(dir, ["--fix"])).stderr, /skipped/);
  await execa("go", ["build", "."], { cwd: dir, env: { GOOS: "windows" } });
});

const store = (pkg = "m") => `package ${pkg}

import "os"

func Store(path string) error {
	f, err := os.Create(path)
	if err != nil {
		return err
	}
	defer f.Close()
	_, err = f.WriteString("text")
	return err
}
`;

const IDIOM = "\tdefer func() {\n\t\tif closeErr := f.Close(); err == nil {\n\t\t\terr = closeErr\n\t\t}\n\t}()\n";
const KEEPS_FIRST = "if err := c.Close(); *errp == nil {\n\t\t*errp = err\n\t}";

const helper = (pkg, name, body = KEEPS_FIRST, imports = "") => `package ${pkg}

import (${imports}
	"io"
)

func ${name}(c io.Closer, errp *error) {
	${body}
}

func use(c io.Closer) (err error) {
	defer ${name}(c, &err)
	return nil
}
`;

async function fixed(files, flags = [], env = {}) {
  const dir = makeModule(files);
  assert.doesNotMatch((await runCli(dir, ["--fix", ...flags, "a.go"], { env })).stderr, /skipped/);
  await tool(dir, "go", "vet", "./...");
  return readFile(dir, "a.go");
}

test("a dropped Close is fixed as the standard library writes it", async () => {
  const expected = store().replace(") error {", ") (err error) {").replace("\tdefer f.Close()\n", IDIOM);
  assert.equal(await fixed({ "a.go": store() }), expected);
});

for (const { name, env } of BACKENDS) {
  test(`the module's close helper is called from a package that has none, through ${name}`, async () => {
    const files = { "a.go": store(), "internal/closing/c.go": helper("closing", "Into") };
    assert.match(await fixed(files, [], env), /\tdefer closing\.Into\(f, &err\)\n/);
  });
}

const JOINS = ["*errp = errors.Join(*errp, c.Close())", '\n\t"errors"'];
for (const [why, files] of Object.entries({
  "erases the function's failure": { "b.go": helper("m", "finish", "*errp = c.Close()") },
  "only some platforms have": { "b.go": `//go:build !plan9\n\n${helper("m", "finish")}` },
  "only tests have": { "b_test.go": helper("m", "finish") },
  "would make an import cycle": { "c/c.go": helper("c", "Into", KEEPS_FIRST, '\n\t_ "example.com/m"') },
  "wraps an error that is compared": { "b.go": `${helper("m", "finish", ...JOINS)}\nvar _ = Store("") == io.EOF\n` },
})) {
  test(`a close helper that ${why} is not called`, async () => {
    assert.ok((await fixed({ "a.go": store(), ...files })).includes(IDIOM));
  });
}

const overwrite = (imports = "", rest = "") => `package m
${imports}
func Run(step, stop func() error) (err error) {
	defer func() {
		err = stop()
	}()
	return step()
}
${rest}`;

test("both errors are kept through the Join that the file imports", async () => {
  const text = await fixed({
    "a.go": overwrite('\nimport "example.com/m/errs"\n', "\nvar _ = errs.Join\n"),
    "errs/e.go": "package errs\n\nfunc Join(all ...error) error { return all[0] }\n",
  });
  assert.match(text, /err = errs\.Join\(err, stopErr\)/);
});

test("a new name is free in the files of other builds, and hides nothing", async () => {
  const text = await fixed({
    "a.go": overwrite("", "\nvar stopErr error\n"),
    "b.go": "//go:build other\n\npackage m\n\nvar errors int\n",
  });
  assert.match(text, /err = stderrors\.Join\(err, stopErr2\)/);
});

test("an inverted guard is reported once, and flipped", async () => {
  const source = overwrite().replace("err = stop()", "if stopErr := stop(); err != nil {\n\t\t\terr = stopErr\n\t\t}");
  assert.deepEqual((await check(makeModule({ "a.go": source }))).found, ["a.go:6 losterror"]);
  assert.equal(await fixed({ "a.go": source }, ["--unsafe-fixes"]), source.replace("!=", "=="));
});

test("a variable with two writers is named after neither", async () => {
  const text = await fixed(
    {
      "a.go": `package m

import "bufio"

func Run(out *bufio.Writer, first, second func() error) (err error) {
	defer func() { println(err, err, err, err) }()
	if err := first(); err == nil {
		w := bufio.NewWriter(out)
		defer w.Flush()
		w.WriteString("text")
		err = second()
		return err
	}
	return nil
}
`,
    },
    ["--unsafe-fixes"],
  );
  assert.match(text, /if innerErr := first\(\); innerErr == nil/);
});

test("missingwrap leaves a compared error alone, and --fix and init say what wrapping means", async () => {
  const source = (name) => `func ${name}() (err error) {\n\treturn io.ErrShortWrite\n}\n`;
  const dir = makeModule({
    "a.go": `package m\n\nimport "io"\n\n${source("Free")}\n${source("Also")}\n${source("Compared")}`,
    "a_test.go": 'package m_test\n\nimport (\n\t"io"\n\n\t"example.com/m"\n)\n\nvar _ = m.Compared() == io.EOF\n',
  });
  assert.match((await runCli(dir, ["init"])).stderr, /deferror\.tmpl switches the missingwrap check on\./);
  const { stdout, stderr } = await runCli(dir, ["--fix", "--no-tests", "--format", "json"]);
  assert.equal(stderr.match(/errors\.Is/g).length, 1);
  const [left, ...others] = JSON.parse(stdout).diagnostics;
  assert.deepEqual(others, []);
  assert.match(left.fixes[0].reason, /compared at a_test\.go:9/);
});
