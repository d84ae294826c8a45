import assert from "node:assert/strict";
import { test } from "node:test";
import { analyze } from "../../dist/index.js";
import { runCli } from "../support/cli.mjs";
import { makeModule } from "../support/project.mjs";

const dir = makeModule({
  "trace/trace.go": `package trace

type Span interface{ End(string, *error) }
type Outer struct {
	Span
	Hook func(*error)
}

var Seal func(*error)

func All(...*error) {}
func local(*error) {}
`,
  "trace/trace_test.go": "package trace\n\nfunc inTest(*error) {}\n",
  "app/app.go": 'package app\n\nimport (\n\t_ "io"\n\n\t_ "example.com/m/trace"\n)\n',
  "typo.json": '{ "helpers": [{ "pkgPath": "io", "funcName": "Coppy", "argPos": 0 }] }',
});
const entry = (funcName, argPos = 0, pkgPath = "example.com/m/trace") => ({ pkgPath, funcName, argPos });
const warnings = async (helpers, targets) =>
  (await analyze(dir, { helpers, targets })).notes?.map(({ message }) => message);

test("an entry that can match, or whose package is not loaded, gets no warning", async () => {
  const helpers = [
    ...[entry("Span.End", 1), entry("Outer.End", 1), entry("Hook"), entry("Seal"), entry("All", 5), entry("local")],
    ...[entry("Writer.Write", 0, "io"), entry("F", 0, "example.com/elsewhere")],
  ];
  assert.equal(await warnings([...helpers, entry("inTest")]), undefined);
  assert.equal(await warnings(helpers, ["app"]), undefined);
});

test("an entry that matches nothing, or has no such argument, is named in a warning", async () => {
  for (const targets of [["trace"], ["app"]]) {
    const [method, bare, position] = await warnings([entry("Span.Edn"), entry("End"), entry("Span.End", 2)], targets);
    assert.match(method, /^helpers\[0\], Span\.Edn in example\.com\/m\/trace, .*no such function/);
    assert.match(bare, /^helpers\[1\], End .*Type\.Name/);
    assert.match(position, /^helpers\[2\], .*argPos is 2, but its last argument is number 1/);
  }
  const { exitCode, stderr } = await runCli(dir, ["--config", "typo.json"]);
  assert.equal(exitCode, 0);
  assert.match(stderr, /^govet-defer: warning: helpers\[0\], Coppy in io/);
});
