import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { execa } from "execa";
import { check } from "../support/cli.mjs";
import { goMod, makeFolder, writeFiles } from "../support/project.mjs";
import { OLDEST_GO } from "./support.mjs";

/** Helpers that nothing in their names or signatures gives away, some in a package that the caller does not import. */
const LIBRARY = {
  "lib.go": `package lib

import (
	"io"
	"os"

	"example.com/app/lib/inner"
)

func Note(dst any) {
	if p, ok := dst.(*error); ok {
		inner.Mark(p)
	}
}

type Done func(*error)

func Track(name string) Done { return func(p *error) { inner.Mark(p) } }

type Sink interface {
	io.Writer
	Close() error
}

func Create(path string) (Sink, error) { return os.Create(path) }

type Restore func()

var Level int

func SetLevel(n int) Restore {
	old := Level
	Level = n
	return func() { Level = old }
}

func Open() *inner.Span[int] { return nil }

type Draft struct{ Head, tail *int }

type Final struct {
	Head *int
	tail *int
}
`,
  "inner/inner.go": `package inner

import "fmt"

func Mark(p *error) { again(p, 2) }

func again(p *error, n int) {
	if n > 0 {
		Mark(p)
	} else if *p != nil {
		*p = fmt.Errorf("marked: %w", *p)
	}
}

type Span[T any] struct{}

func (*Span[_]) End(p *error) { Mark(p) }
`,
};

const losing = (name, statement) =>
  `func ${name}(step func() error) error {\n\terr := step()\n\tdefer ${statement}\n\treturn err\n}\n`;

const APP = `package app

import "example.com/app/lib"

${losing("A", "lib.Note(&err)")}
${losing("B", 'lib.Track("b")(&err)')}
${losing("C", "lib.Open().End(&err)")}
func D() error {
	f, err := lib.Create("out")
	if err != nil {
		return err
	}
	defer f.Close()
	_, err = f.Write(nil)
	return err
}

func E() { defer lib.SetLevel(lib.Level) }

func F(d lib.Draft) lib.Final { return lib.Final(d) }
`;

const FOUND = ["app.go:7 namedresult", "app.go:13 namedresult", "app.go:19 namedresult", "app.go:28 deferclose"];

const under = (folder, files) => Object.fromEntries(Object.entries(files).map(([name, text]) => [folder + name, text]));
const requiring = `${goMod("example.com/app")}require example.com/app/lib v1.0.0\n`;
const asModule = (library) => ({ ...library, "go.mod": goMod("example.com/app/lib") });

/** Each puts the library beside the module in `dir`, and gives the variables under which Go finds it. */
const PLACES = {
  "the user's module": async (dir, library) => {
    writeFiles(dir, { "go.mod": goMod("example.com/app"), ...under("lib/", library) });
  },
  "a replaced module": async (dir, library) => {
    const replace = `replace example.com/app/lib => ./lib\n`;
    writeFiles(dir, { "go.mod": requiring + replace, ...under("lib/", asModule(library)) });
  },
  vendor: async (dir, library) => {
    await PLACES["a replaced module"](dir, library);
    await execa("go", ["mod", "vendor"], { cwd: dir });
    fs.rmSync(path.join(dir, "lib"), { recursive: true });
  },
  "the module cache": async (dir, library) => {
    const source = makeFolder(under("example.com/app/lib@v1.0.0/", asModule(library)));
    const proxy = makeFolder(under("example.com/app/lib/@v/v1.0.0", { ".mod": goMod("example.com/app/lib") }));
    const archive = path.join(proxy, "example.com/app/lib/@v/v1.0.0.zip");
    await execa("go", ["run", path.join(makeFolder({ "zip.go": ZIP }), "zip.go"), source, archive]);
    writeFiles(dir, { "go.mod": requiring });
    const env = {
      GOMODCACHE: makeFolder(),
      GOFLAGS: "-modcacherw",
      GOPROXY: pathToFileURL(proxy).href,
      GOSUMDB: "off",
    };
    await execa("go", ["mod", "tidy"], { cwd: dir, env });
    return env;
  },
};

const ZIP = `package main

import (
	"archive/zip"
	"io/fs"
	"os"
)

func main() {
	file, _ := os.Create(os.Args[2])
	archive, source := zip.NewWriter(file), os.DirFS(os.Args[1])
	fs.WalkDir(source, ".", func(name string, _ fs.DirEntry, _ error) error {
		if content, err := fs.ReadFile(source, name); err == nil {
			member, _ := archive.Create(name)
			member.Write(content)
		}
		return nil
	})
	archive.Close()
}
`;

async function checkWith(place, library, args = [], more = {}) {
  const dir = makeFolder({ "app.go": APP });
  const env = { ...(await PLACES[place](dir, library)), ...more };
  const result = await check(dir, ["app.go", ...args], { env });
  // Only the library's folder may differ.
  const text = JSON.stringify(result.report).replace(/"[^"]*lib(@v1\.0\.0)?\//g, '"lib/');
  return { ...result, report: JSON.parse(text) };
}

const reference = checkWith("the user's module", LIBRARY, ["--compile"]);

test("plain go vet finds what the helpers lose", async () => {
  const { found, report } = await reference;
  assert.deepEqual(found, FOUND);
  const inHelper = report.diagnostics[0].related.find(({ file }) => file.startsWith("lib/"));
  assert.deepEqual([inHelper.file, inHelper.line, inHelper.column], ["lib/inner/inner.go", 11, 3]);
});

for (const place of Object.keys(PLACES)) {
  test(`a library in ${place} gives the same report`, async () => {
    assert.deepEqual((await checkWith(place, LIBRARY)).report, (await reference).report);
  });

  test(`a fault in a helper in ${place} is named at its place`, async () => {
    const broken = { ...LIBRARY, "inner/inner.go": LIBRARY["inner/inner.go"].replace("n > 0", "n > nil") };
    const { exitCode, report } = await checkWith(place, broken);
    assert.equal(exitCode, 2);
    assert.deepEqual(
      report.errors.map(({ file, line }) => [file, line]),
      [["lib/inner/inner.go", 8]],
    );
  });
}

test(`a vendored library gives the same report under ${OLDEST_GO}`, async () => {
  const { report } = await checkWith("vendor", LIBRARY, [], { GOTOOLCHAIN: OLDEST_GO });
  assert.deepEqual(report, (await reference).report);
});

test("a helper is learned once an edit calls it, also through a package of the user's", async () => {
  const dir = makeFolder({
    "mid/mid.go": 'package mid\n\nimport "example.com/app/lib"\n\nvar Span = lib.Open()\n',
    "app.go": 'package app\n\nimport "example.com/app/mid"\n\nvar _ = mid.Span\n',
  });
  await PLACES.vendor(dir, LIBRARY);
  assert.deepEqual((await check(dir)).found, []);
  fs.appendFileSync(path.join(dir, "app.go"), losing("A", "mid.Span. /* then */ End(&err)"));
  assert.deepEqual((await check(dir)).found, ["app.go:8 namedresult"]);

  const inner = path.join(dir, "vendor/example.com/app/lib/inner/inner.go");
  fs.writeFileSync(inner, LIBRARY["inner/inner.go"].replace("End(p *error) { Mark(p) }", "End(p *error) {}"));
  assert.deepEqual((await check(dir)).found, []);
});

test("a helper is learned through a dot import", async () => {
  const dir = makeFolder({ "app.go": `package app\n\nimport . "example.com/app/lib"\n\n${losing("A", "Note(&err)")}` });
  await PLACES.vendor(dir, LIBRARY);
  assert.deepEqual((await check(dir)).found, ["app.go:7 namedresult"]);
});

test("a dependency may import the user's own package", async () => {
  const dir = makeFolder({
    "app.go": `package app\n\nimport "example.com/app/lib"\n\n${losing("A", "lib.Note(&err)")}`,
    "own/own.go": "package own\n\nfunc Set(p *error, to error) { *p = to }\n",
  });
  const lib = 'package lib\n\nimport "example.com/app/own"\n\nvar To error\n\nfunc Note(p *error) { own.Set(p, To) }\n';
  await PLACES.vendor(dir, { "lib.go": lib });
  assert.deepEqual((await check(dir)).found, ["app.go:7 namedresult"]);
});
