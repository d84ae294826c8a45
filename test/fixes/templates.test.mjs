import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { check, runCli } from "../support/cli.mjs";
import { goMod, makeModule, readFile, snapshot } from "../support/project.mjs";
import { BACKENDS, tool } from "./support.mjs";

const main = (body) => `{{define "main"}}${body}{{end}}\n`;

const EXAMPLE = `package example

import "time"

type R struct{}

func (r *R) MyExample(now time.Duration, i *int) (a int, err error) {
	return 0, nil
}
`;

const unwrapped = (pkg, head = "func F(f func() error) (err error)", imports = "") =>
  `package ${pkg}\n${imports}\n${head} {\n\treturn nil\n}\n`;

for (const { name, env } of BACKENDS) {
  describe(`templates through ${name}`, () => {
    async function fix(files, args = [], moreEnv = {}) {
      const dir = makeModule(files);
      const { exitCode, stdout, stderr } = await runCli(dir, ["--fix", ...args], { env: { ...env, ...moreEnv } });
      assert.equal(exitCode, 0, stderr + stdout);
      assert.equal(await tool(dir, "gofmt", "-l", "."), "");
      return dir;
    }

    test("get every field of the data", async () => {
      const dir = await fix({
        "deferror.tmpl": main('defer print(`{{printf "%+v" .}}`)'),
        "example/a.go": EXAMPLE,
        "example/b.go": `package example

type box[K comparable, V any] struct{}

func (box[K, V]) größe(a, b int, _ string, m map[K][]V, rest ...*R) (failure error) { return nil }
`,
      });
      const data = (file) => /`&(.*)`/.exec(readFile(dir, file))[1];
      const pkg = "PkgName:example PkgPath:example.com/m/example";
      const param = (name, type, pointer = false) => `{Name:${name} Type:${type} Pointer:${pointer}}`;
      assert.equal(
        data("example/a.go"),
        `{${pkg} FnName:MyExample RecvName:r RecvType:*R RecvPointer:true Params:[${param("now", "time.Duration")} ${param("i", "*int", true)}] ErrName:err}`,
      );
      const params = [param("a", "int"), param("b", "int"), param("m", "map[K][]V"), param("rest", "[]*R")];
      assert.equal(
        data("example/b.go"),
        `{${pkg} FnName:größe RecvName: RecvType:box[K, V] RecvPointer:false Params:[${params.join(" ")}] ErrName:failure}`,
      );
    });

    test("the closure and deferror presets insert what they promise", async () => {
      const wrapping = (params, args, format) =>
        `\tdefer func(${params}) {\n\t\tif err != nil {\n\t\t\terr = fmt.Errorf(${format}, err)\n\t\t}\n\t}(${args})\n\treturn`;
      const expected = (text) => EXAMPLE.replace('"time"', '(\n\t"fmt"\n\t"time"\n)').replace("\treturn", text);
      assert.equal(
        readFile(await fix({ "a.go": EXAMPLE }, ["--enable", "missingwrap"]), "a.go"),
        expected(wrapping("", "", '"r.MyExample: %w"')),
      );
      assert.equal(
        readFile(await fix({ "a.go": EXAMPLE }, ["--preset", "deferror"]), "a.go"),
        expected(wrapping("now time.Duration, i *int", "now, i", '"r.MyExample(%v, %v, ): %w", now, i')),
      );
    });

    test("DFRR_FILE and -fix fix a single file", async () => {
      const files = { "mine.tmpl": main("defer print()"), "a.go": EXAMPLE, "b.go": unwrapped("example") };
      const dir = makeModule(files);
      const { exitCode } = await runCli(dir, ["-fix", "a.go"], { env: { ...env, DFRR_FILE: "mine.tmpl" } });
      assert.equal(exitCode, 0);
      assert.equal(readFile(dir, "a.go"), EXAMPLE.replace("\treturn", "\tdefer print()\n\treturn"));
      assert.equal(readFile(dir, "b.go"), files["b.go"]);
    });

    test("can differ by subpackage, and are silent where they render nothing", async () => {
      const dir = makeModule({
        "deferror.tmpl": `${main('{{if Contains .PkgPath "/api/"}}\n{{template "api" .}}\n{{end}}')}{{define "api"}}defer print(){{end}}`,
        "api/v1/a.go": unwrapped("v1"),
        "store/a.go": unwrapped("store"),
      });
      assert.deepEqual((await check(dir, [], { env })).found, ["api/v1/a.go:3 missingwrap"]);
    });

    test("import from the file, then the standard library, the module and its requirements", async () => {
      const dir = await fix({
        "go.mod": `${goMod()}\nrequire example.com/go-trace v0.0.0\n\nreplace example.com/go-trace => ./_trace\n`,
        "_trace/go.mod": goMod("example.com/go-trace"),
        "_trace/a.go": "package trace\n\nfunc Finish(*error) {}\n",
        "internal/errors/a.go": "package errors\n\nfunc Note(*error) {}\n",
        "other/internal/errors/a.go": "package errors\n\nfunc Note(*error) {}\n",
        "utf8/a.go": "package utf8\n\nconst UTFMax = 0\n",
        "deferror.tmpl": main("defer errors.Note(&err)\ndefer trace.Finish(&err)\ndefer print(utf8.UTFMax)"),
        "a/a.go": unwrapped("a"),
        "b/b.go": `${unwrapped("b", undefined, '\nimport "example.com/m/utf8"\n')}\nvar _ = utf8.UTFMax\n`,
      });
      const imports = (file) => readFile(dir, file).match(/(\w+ )?"[^"]+"/g);
      const trace = 'trace "example.com/go-trace"';
      assert.deepEqual(imports("a/a.go"), ['"unicode/utf8"', trace, '"example.com/m/internal/errors"']);
      assert.deepEqual(imports("b/b.go"), [trace, '"example.com/m/internal/errors"', '"example.com/m/utf8"']);
    });

    test("cope with a package's name being taken", async () => {
      const dir = await fix(
        {
          "result/a.go": unwrapped("a", "func F() (fmt string, err error)").replace(" nil", ""),
          "variable/a.go": `${unwrapped("a")}\nvar fmt = 1\n`,
          "renamed/a.go": unwrapped("a", "func F(s f.Stringer) (err error)", '\nimport f "fmt"\n'),
          "hidden/a.go": unwrapped("a", "func F(url *url.URL) (err error)", '\nimport "net/url"\n'),
        },
        ["--preset", "deferror"],
      );
      assert.match(readFile(dir, "result/a.go"), /import stdfmt "fmt".*stdfmt\.Errorf/s);
      assert.match(readFile(dir, "variable/a.go"), /import stdfmt "fmt".*stdfmt\.Errorf/s);
      assert.match(readFile(dir, "renamed/a.go"), /err = f\.Errorf/);
      assert.match(readFile(dir, "hidden/a.go"), /defer func\(url \*stdurl\.URL\)/);
    });

    test("may use the package's own variables", async () => {
      const dir = await fix({
        "deferror.tmpl": main("defer log.Print()"),
        "a.go": unwrapped("a"),
        "log.go": "package a\n\nvar log interface{ Print() }\n",
      });
      assert.equal(readFile(dir, "a.go"), unwrapped("a").replace("\treturn", "\tdefer log.Print()\n\treturn"));
    });

    test("go first in bodies of every layout", async () => {
      const bodies = [
        ["{ return nil } // after", "{\n\tdefer print()\n\treturn nil\n} // after"],
        ["{ print(); return }", "{\n\tdefer print()\n\tprint()\n\treturn\n}"],
        ["{ // beside\n\t// above\n\treturn\n}", "{ // beside\n\tdefer print()\n\t// above\n\treturn\n}"],
        ["{ /* two\n\tlines */\n\treturn\n}", "{ /* two\n\tlines */\n\tdefer print()\n\treturn\n}"],
        ["{\nagain:\n\tgoto again\n}", "{\n\tdefer print()\nagain:\n\tgoto again\n}"],
        ["{\n//line a.y:7\n\treturn\n}", "{\n\tdefer print()\n//line a.y:7\n\treturn\n}"],
      ];
      const source = (side) =>
        `package a\n${bodies.map((body, i) => `\nfunc f${i}() (err error) ${body[side]}\n`).join("")}`;
      const dir = await fix({ "deferror.tmpl": main("defer print()"), "a.go": source(0) });
      assert.equal(readFile(dir, "a.go"), source(1));
    });

    test("are not applied twice where the output does not start with a defer", async () => {
      const dir = await fix({ "deferror.tmpl": main("n := 1\ndefer print(n)"), "a.go": unwrapped("a") });
      assert.equal(readFile(dir, "a.go"), unwrapped("a").replace("\treturn", "\tn := 1\n\tdefer print(n)\n\treturn"));
    });

    for (const [fault, text, message] of [
      ["does not parse", main("\n{{.FnName"), /deferror\.tmpl:2: /],
      ["fails as it runs", main("\n\n{{.Name}}"), /deferror\.tmpl:3:.*Name/],
      ["gives no Go", `\n${main("defer ((")}`, /deferror\.tmpl:2:.*the output for the function F is not Go/],
    ]) {
      test(`one that ${fault} is named with its line, and changes nothing`, async () => {
        const dir = makeModule({ "deferror.tmpl": text, "a.go": unwrapped("a") });
        const before = snapshot(dir);
        const { exitCode, stderr } = await runCli(dir, ["--fix"], { env });
        assert.equal(exitCode, 2);
        assert.match(stderr, message);
        assert.equal(stderr.trim().split("\n").length, 1);
        assert.deepEqual(snapshot(dir), before);
      });
    }
  });
}
