import assert from "node:assert/strict";
import path from "node:path";
import { test } from "node:test";
import { runCli } from "../support/cli.mjs";
import { makeFolder, readFile } from "../support/project.mjs";
import { correct, deadAssignment, unnamedResult } from "../support/samples.mjs";
import { importing, runVet, withEnv } from "./support.mjs";

const usingSibling = (source) => `${source}\nvar _ = Sibling\n`;
const script = `${deadAssignment("main")}\nfunc main() {}\n`;

async function outcome(dir, targets) {
  const { found, checked, errors } = await runVet(dir, { targets });
  return { found, checked, errors };
}

test("a named file is checked with its siblings", async () => {
  const dir = makeFolder({ "a.go": usingSibling(deadAssignment()), "b.go": deadAssignment("m", "Sibling") });
  assert.deepEqual(await outcome(dir, ["a.go"]), { found: ["a.go:4 deadassign"], checked: ["a.go"], errors: [] });
});

for (const target of [".", "a.go"]) {
  test(`a fix is type-checked with its siblings, for the target ${target}`, async () => {
    const dir = makeFolder({ "a.go": usingSibling(unnamedResult()), "b.go": correct("m", "Sibling") });
    assert.equal((await runCli(dir, ["--fix", target])).exitCode, 0);
    assert.match(readFile(dir, "a.go"), /\(err error\)/);
  });
}

test("a file in GOPATH sees its siblings and its imports", async () => {
  const GOPATH = makeFolder({
    "src/example.com/app/a.go": importing(usingSibling(deadAssignment()), "example.com/lib"),
    "src/example.com/app/b.go": correct("m", "Sibling"),
    "src/example.com/lib/lib.go": correct("lib"),
  });
  const { found, errors } = await withEnv({ GOPATH }, () =>
    outcome(path.join(GOPATH, "src/example.com/app"), ["a.go"]),
  );
  assert.deepEqual({ found, errors }, { found: ["a.go:4 deadassign"], errors: [] });
});

for (const [name, files, line] of [
  ["among other programs", { "a.go": script, "b.go": script }, 4],
  ["beside another package", { "a.go": script, "b.go": correct("b") }, 4],
  ["that builds leave out", { "a.go": `//go:build ignore\n\n${script}`, "b.go": correct("b") }, 6],
]) {
  test(`a script ${name} is checked alone`, async () => {
    const found = [`a.go:${line} deadassign`];
    assert.deepEqual(await outcome(makeFolder(files), ["a.go"]), { found, checked: ["a.go"], errors: [] });
  });
}

test("a fault in a sibling is not passed over", async () => {
  const dir = makeFolder({ "a.go": correct(), "b.go": "package m\n\nvar n int = nil\n" });
  assert.deepEqual((await runVet(dir, { targets: ["a.go"] })).lost, ["a.go"]);
});

test("missing imports are one error, with a hint", async () => {
  const dir = makeFolder({
    "a.go": importing(correct(), "example.com/one", "example.com/two"),
    "good/good.go": deadAssignment("good"),
    "sub/b.go": importing(correct("sub"), "example.com/three"),
  });
  const { errors, lost, found } = await runVet(dir);
  assert.equal(errors.length, 1);
  assert.match(errors[0].message, /example\.com\/one, example\.com\/three, example\.com\/two: .*go mod init/);
  assert.deepEqual({ lost, found }, { lost: ["a.go", "sub/b.go"], found: ["good/good.go:4 deadassign"] });
});
