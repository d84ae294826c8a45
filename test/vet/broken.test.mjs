import assert from "node:assert/strict";
import { test } from "node:test";
import { check } from "../support/cli.mjs";
import { goMod, makeFolder, makeModule } from "../support/project.mjs";
import { correct, deadAssignment } from "../support/samples.mjs";
import { importing, OLDEST_GO, runVet, withEnv } from "./support.mjs";

/** `bad` is imported by `user`, and that by `indirect`. `good` stands apart. */
const around = (bad) =>
  makeModule({
    ...bad,
    "user/user.go": importing(deadAssignment("user"), "example.com/m/bad"),
    "indirect/indirect.go": importing(correct("indirect"), "example.com/m/user"),
    "good/good.go": deadAssignment("good"),
  });

const FAULTS = {
  "a syntax error": ["package bad\n\nfunc F() { return 1 + }\n", /expected|syntax error/],
  "a syntax error among the imports": ["package bad\n\nimport (1)\n", /import path/],
  "a type error": ['package bad\n\nfunc F() int { return "one" }\n', /cannot use "one"/],
  "a missing module": ['package bad\n\nimport _ "example.com/nowhere"\n', /example\.com\/nowhere/],
  "a missing package": ['package bad\n\nimport _ "example.com/m/gone"\n', /example\.com\/m\/gone/],
};

for (const [way, request, env] of [
  ["", {}, {}],
  [", with plain go vet", { compile: true }, {}],
  [`, under ${OLDEST_GO}`, {}, { GOTOOLCHAIN: OLDEST_GO }],
]) {
  for (const [fault, [source, words]] of Object.entries(FAULTS)) {
    test(`${fault} costs only its package and the importers${way}`, () =>
      withEnv(env, async () => {
        const { found, failed, lost, errors } = await runVet(around({ "bad/bad.go": source }), request);
        assert.deepEqual(failed, ["bad/bad.go:3"]);
        assert.match(errors[0].message, words);
        assert.match(errors[0].message, /example\.com\/m\/indirect, example\.com\/m\/user unchecked/);
        assert.deepEqual(lost, ["bad/bad.go", "indirect/indirect.go", "user/user.go"]);
        assert.deepEqual(found, ["good/good.go:4 deadassign"]);
      }));
  }
}

test("the command line prints the other findings and exits 2, on a second run too", async () => {
  const dir = around({ "bad/bad.go": FAULTS["a type error"][0] });
  for (const _ of [1, 2]) {
    const { exitCode, found, report } = await check(dir);
    assert.equal(exitCode, 2);
    assert.deepEqual(found, ["good/good.go:4 deadassign"]);
    assert.deepEqual(
      report.errors.map(({ file, line, column }) => [file, line, column]),
      [["bad/bad.go", 3, 23]],
    );
  }
});

test("the cause is named when only an importer is asked for", async () => {
  const { failed, lost } = await runVet(around({ "bad/bad.go": FAULTS["a type error"][0] }), { targets: ["indirect"] });
  assert.deepEqual({ failed, lost }, { failed: ["bad/bad.go:3"], lost: ["indirect/indirect.go"] });
});

test("faults of several kinds are each reported", async () => {
  const { failed, found } = await runVet(
    around({
      "bad/bad.go": FAULTS["a missing module"][0],
      "other/other.go": "package other\n\n\nvar n int = nil\n",
    }),
  );
  assert.deepEqual(failed, ["bad/bad.go:3", "other/other.go:4"]);
  assert.deepEqual(found, ["good/good.go:4 deadassign"]);
});

for (const fault of ["a syntax error", "a type error", "a missing module"]) {
  const [source] = FAULTS[fault];
  test(`${fault} in a test file costs no importer, and nothing without tests`, async () => {
    const dir = around({ "bad/bad.go": correct("bad"), "bad/bad_test.go": source });
    const { failed, lost, found } = await runVet(dir);
    assert.deepEqual(failed, ["bad/bad_test.go:3"]);
    assert.deepEqual(lost, ["bad/bad.go", "bad/bad_test.go"]);
    assert.deepEqual(found, ["good/good.go:4 deadassign", "user/user.go:4 deadassign"]);
    assert.deepEqual((await runVet(dir, { tests: false })).errors, []);
  });
}

test("a type error in an external test costs that test alone", async () => {
  const dir = around({ "bad/bad.go": correct("bad"), "bad/x_test.go": "package bad_test\n\nvar n int = nil\n" });
  const { failed, lost } = await runVet(dir);
  assert.deepEqual({ failed, lost }, { failed: ["bad/x_test.go:3"], lost: ["bad/x_test.go"] });
});

for (const [fault, files, words] of [
  ["an import cycle", { "bad/bad.go": importing(correct("bad"), "example.com/m/user") }, /import cycle/],
  ["two packages in a folder", { "bad/bad.go": correct("bad"), "bad/c.go": correct("c") }, /found packages/],
  ["an empty file", { "bad/bad.go": correct("bad"), "bad/empty.go": "" }, /expected 'package'/],
  [
    "an invalid go:embed pattern",
    { "bad/bad.go": 'package bad\n\nimport _ "embed"\n\n//go:embed ../x\nvar s string\n' },
    /invalid pattern/,
  ],
  ["a missing C header", { "bad/bad.go": 'package bad\n\n// #include <nowhere.h>\nimport "C"\n' }, /nowhere\.h/],
]) {
  test(`${fault} is one error`, async () => {
    const { errors, found, lost } = await runVet(around(files));
    assert.equal(errors.length, 1, JSON.stringify(errors));
    assert.match(errors[0].message, words);
    assert.ok(errors[0].file);
    assert.ok(lost.includes("user/user.go"));
    assert.deepEqual(found, ["good/good.go:4 deadassign"]);
  });
}

for (const compile of [false, true]) {
  test(`a folder whose name ends in _test is not taken for an external test, with compile ${compile}`, async () => {
    const files = {
      "smoke/smoke.go": correct("smoke"),
      "smoke/x_test.go": deadAssignment("smoke_test"),
      "smoke_test/doc.go": correct("other"),
      "smoke_test/own_test.go": "package other\n\nvar n int = nil\n",
    };
    const { failed, lost, found } = await runVet(makeModule(files), { compile });
    assert.deepEqual(failed, ["smoke_test/own_test.go:3"]);
    assert.deepEqual(lost, ["smoke_test/doc.go", "smoke_test/own_test.go"]);
    assert.deepEqual(found, ["smoke/x_test.go:4 deadassign"]);
  });
}

test("an error below a //line directive is named as Go names it", async () => {
  const dir = makeModule({ "a/a.go": "package a\n\n//line ../grammar.y:70:1\nvar n int = nil\n" });
  assert.deepEqual((await runVet(dir)).failed, ["grammar.y:70"]);
});

test("a broken go.mod costs only its module", async () => {
  const dir = makeFolder({
    "a/go.mod": `${goMod()}nonsense\n`,
    "a/a.go": correct("a"),
    "b/go.mod": goMod(),
    "b/b.go": deadAssignment("b"),
    "c/go.mod": goMod("example.com/c", "1.999"),
    "c/c.go": correct("c"),
  });
  const { failed, found, lost, errors } = await withEnv({ GOTOOLCHAIN: "local" }, () => runVet(dir));
  assert.deepEqual(failed, ["a/go.mod:4", "c/go.mod:undefined"]);
  assert.match(errors[1].message, /requires go >= 1\.999/);
  assert.deepEqual(lost, ["a/a.go", "c/c.go"]);
  assert.deepEqual(found, ["b/b.go:4 deadassign"]);
});

test("a fault in vendored code is named at its place", async () => {
  const dir = makeModule({
    "go.mod": `${goMod()}require example.com/dep v1.0.0\n`,
    "vendor/modules.txt": "# example.com/dep v1.0.0\n## explicit; go 1.22\nexample.com/dep\n",
    "vendor/example.com/dep/dep.go": "package dep\n\nvar N Undefined\n",
    "m.go": importing(correct(), "example.com/dep"),
  });
  const { failed, lost } = await runVet(dir);
  assert.deepEqual({ failed, lost }, { failed: ["vendor/example.com/dep/dep.go:3"], lost: ["m.go"] });
});
