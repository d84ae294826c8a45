// One set of tests for the addon and for the vettool's subcommand.
import assert from "node:assert/strict";
import path from "node:path";
import { before, describe, test } from "node:test";
import { execa } from "execa";
import { GoSource } from "../../ts/fixes/gosource/index.ts";
import { applyEdits } from "../../ts/fixes/text-edits.ts";
import { prebuiltDir } from "../../ts/toolchain/index.ts";
import { cliPath } from "../support/cli.mjs";
import { makeModule } from "../support/project.mjs";
import { correct } from "../support/samples.mjs";
import { asOnWindows, BACKENDS, canBuildAddon } from "./support.mjs";

const main = (body) => ({ name: "100%d.tmpl", text: `{{define "main"}}${body}{{end}}` });

const IMPORTS = {
  "a file with none": ["package p // note\n\nvar x\n", 'package p // note\n\nimport "fmt"\n\nvar x\n'],
  "a single import": ['package p\n\nimport "io" // é\n', 'package p\n\nimport (\n\t"fmt"\n\t"io" // é\n)\n'],
  "a single import of another kind": [
    'package p\n\nimport "a.b/c"\n',
    'package p\n\nimport (\n\t"fmt"\n\n\t"a.b/c"\n)\n',
  ],
  "a block": [
    'package p\n\nimport (\n\t"bufio"\n\t// For Reader.\n\t"io"\n\n\t"a.b/c"\n)\n',
    'package p\n\nimport (\n\t"bufio"\n\t"fmt"\n\t// For Reader.\n\t"io"\n\n\t"a.b/c"\n)\n',
  ],
  "the end of a group": [
    'package p\n\nimport (\n\t"a.b/c"\n\n\t"bufio" // last\n)\n',
    'package p\n\nimport (\n\t"a.b/c"\n\n\t"bufio" // last\n\t"fmt"\n)\n',
  ],
  "a block with no standard package": [
    'package p\n\nimport (\n\t"a.b/c"\n)\n',
    'package p\n\nimport (\n\t"fmt"\n\n\t"a.b/c"\n)\n',
  ],
  cgo: ['package p\n\n// int x;\nimport "C"\n', 'package p\n\n// int x;\nimport "C"\n\nimport "fmt"\n'],
  "a block on one line": ['package p\nimport ("io"; "os")\n', 'package p\nimport ("io"; "os")\n\nimport "fmt"\n'],
  "code on the import's line": ['package p\nimport "io"; var x\n', 'package p\nimport "io"; import "fmt"; var x\n'],
  "a //line directive": [
    'package p\n//line a.y:90\nimport (\n\t"io"\n)\n',
    'package p\n//line a.y:90\nimport (\n\t"fmt"\n\t"io"\n)\n',
  ],
};

for (const backend of BACKENDS) {
  describe(`gosource through ${backend.name}`, () => {
    const dir = makeModule({ "a.go": "package a\nvar V, w int\nfunc F() {}\nfunc (T) M() {}\ntype T int\n" });
    const go = new GoSource(dir);
    before(() => Object.assign(process.env, backend.env));

    test("renders with the functions of strings, and formats the output", async () => {
      const template = main('  defer  log.Print( "{{ToUpper .FnName}} <{{Join (Split .PkgPath "/") "&"}}>" )\n\n');
      assert.deepEqual(await go.render(template, [{ FnName: "größe", PkgPath: "a/b" }]), [
        { code: '\tdefer log.Print("GRÖßE <a&b>")', selectors: [{ qualifier: "log", member: "Print", offset: 7 }] },
      ]);
    });

    test("does not take the output's own variables for packages", async () => {
      const [{ selectors }] = await go.render(main("defer func(t time.Time) { t.Unix() }(now())"), [{}]);
      assert.deepEqual(
        selectors.map(({ qualifier }) => qualifier),
        ["time"],
      );
    });

    test("takes blanks and comments for no output", async () => {
      assert.equal((await go.render(main("\n // nothing \n"), [{}]))[0].code, "");
    });

    for (const [fault, template, message] of [
      ["syntax", main("\n\n{{if}}"), /^100%d\.tmpl:3: missing value for if/],
      ["an unknown function", main("\n{{Nope}}"), /^100%d\.tmpl:2: function "Nope" not defined/],
      ["an unknown field", main("\n{{.Nope}}"), /^100%d\.tmpl:2:.*field Nope.*for the function F/],
      ["no main", { name: "t", text: "defer f()" }, /^t:1: no template is named "main"/],
      ["endless recursion", main('{{template "main" .}}'), /^100%d\.tmpl:1:.*maximum template depth/],
      ["a huge string", main('{{Repeat "x" 99999999999}}'), /^100%d\.tmpl:1:.*1 MiB/],
      ["endless output", main("{{range 99999999999}}text{{end}}"), /^100%d\.tmpl:1:.*1 MiB/],
    ]) {
      test(`names the file and line of a template with ${fault}`, async () => {
        await assert.rejects(go.render(template, [{ FnName: "F" }]), { code: "INVALID_TEMPLATE", message });
      });
    }

    test("refuses output that leaves the function", async () => {
      assert.match((await go.render(main("}\nfunc init() { "), [{}]))[0].problem, /closes a brace/);
    });

    for (const [name, texts] of Object.entries(IMPORTS)) {
      test(`adds an import to ${name}`, async () => {
        for (const [source, expected] of [texts, texts.map(asOnWindows)]) {
          const edits = await go.addImports([{ source, imports: [{ path: "fmt" }] }]);
          assert.equal(applyEdits(Buffer.from(source), edits).toString(), expected);
        }
      });
    }

    test("formats only a file that was formatted, and keeps its form", async () => {
      const [before, after, tidy] = ["package p\n", "package p\nvar  x int\n", "package p\n\nvar x int\n"];
      const changes = [
        { before, after },
        { before: asOnWindows(before), after: asOnWindows(after) },
        { before: "package  p\n", after },
      ];
      assert.deepEqual(await go.format(changes), [tidy, asOnWindows(tidy), after]);
    });

    test("lists the top-level names of a folder", async () => {
      assert.deepEqual(await go.declarations([dir]), [{ a: { variables: ["V", "w"], others: ["F", "T"] } }]);
    });
  });
}

describe("the addon", { skip: !canBuildAddon }, () => {
  /** Runs the command line, and asks the process as it ends which libraries it has mapped. */
  async function loadsAddon(files, env) {
    const probe = `process.on("exit", () => console.error(process.report.getReport().sharedObjects.join()))`;
    const args = ["--import", `data:text/javascript,${probe}`, cliPath, "--preset", "closure"];
    const { exitCode, stderr } = await execa(process.execPath, args, { cwd: makeModule(files), env, reject: false });
    assert.notEqual(exitCode, 2, stderr);
    return stderr.includes("gosource.node");
  }

  test("is loaded to render a fix, and only then", async () => {
    const unwrapped = { "a.go": "package a\n\nfunc F(f func() error) (err error) { return f() }\n" };
    assert.equal(await loadsAddon(unwrapped, { GOVET_DEFER_NO_ADDON: "" }), true);
    assert.equal(await loadsAddon(unwrapped, { GOVET_DEFER_NO_ADDON: "1" }), false);
    assert.equal(await loadsAddon({ "a.go": correct() }, { GOVET_DEFER_NO_ADDON: "" }), false);
  });

  test("outlives the workers that load it, while child processes end around it", async () => {
    const work = `
      const { serve } = require(${JSON.stringify(path.join(prebuiltDir, "gosource.node"))});
      const request = JSON.stringify({ op: "format", inputs: [{ before: "package p\\n", after: "package p\\n" + "var x int\\n".repeat(2000) }] });
      for (let i = 0; i < 10; i++) {
        require("node:child_process").spawn("true");
        require("node:assert").ok(JSON.parse(serve(request)).outputs[0].length > 2000);
      }`;
    const script = `
      const { Worker } = require("node:worker_threads");
      const run = () => require("node:events").once(new Worker(${JSON.stringify(work)}, { eval: true }), "exit");
      Promise.all([run(), run()]).then(run).then(() => console.log("alive"));`;
    assert.equal((await execa(process.execPath, ["-e", script])).stdout, "alive");
  });
});
