import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { check, runCli } from "../support/cli.mjs";
import { goMod, makeFolder, makeModule, snapshot, writeFiles } from "../support/project.mjs";
import { correct, deadAssignment } from "../support/samples.mjs";
import { importing, OLDEST_GO, runVet, withEnv } from "./support.mjs";

const A = "a/a.go:4 deadassign";
const B = "b/b.go:4 deadassign";
const twoPackages = (more = {}) =>
  makeModule({ "a/a.go": deadAssignment("a"), "b/b.go": importing(deadAssignment("b"), "example.com/m/a"), ...more });

const cacheFiles = (cache) =>
  fs
    .readdirSync(path.join(cache, "go-build"), { recursive: true })
    .filter((name) => /-[ad]$/.test(name))
    .map((name) => path.join(cache, "go-build", name))
    .sort();

for (const [way, request, env] of [
  ["without compiling", {}, {}],
  ["with plain go vet", { compile: true }, {}],
  [`under ${OLDEST_GO}`, {}, { GOTOOLCHAIN: OLDEST_GO }],
]) {
  test(`a change of scope neither loses nor replays findings, ${way}`, () =>
    withEnv(env, async () => {
      const expected = { "./b": [B], "./...": [A, B] };
      for (const order of [
        ["./b", "./...", "./b"],
        ["./...", "./b", "./..."],
      ]) {
        const dir = twoPackages();
        for (const target of order) {
          const { found, errors } = await runVet(dir, { ...request, targets: [target] });
          assert.deepEqual({ found, errors }, { found: expected[target], errors: [] }, `${target} in ${order}`);
        }
      }
    }));
}

test("no build tag is added, so a narrow run sees the files that a wide one sees", async () => {
  const helper = (tag, body) => `//go:build ${tag}\n\npackage a\n\nfunc Wrap(errp *error, with error) { ${body} }\n`;
  const dir = makeModule({
    "a/system.go": helper("!netgo", "*errp = with"),
    "a/pure.go": helper("netgo", ""),
    "b/b.go": `package b\n\nimport "example.com/m/a"\n\nfunc F(f func() error, with error) error {\n\terr := f()\n\tdefer a.Wrap(&err, with)\n\treturn err\n}\n`,
  });
  for (const targets of [["b"], []]) assert.deepEqual((await runVet(dir, { targets })).found, ["b/b.go:7 namedresult"]);
});

test("a package that was cached beside its tests is reported once they are gone", async () => {
  const dir = twoPackages({ "a/a_test.go": "package a\n" });
  assert.deepEqual((await runVet(dir, { tests: false })).found, [A, B]);
  assert.deepEqual((await runVet(dir)).found, [A, B]);
  fs.rmSync(path.join(dir, "a/a_test.go"));
  assert.deepEqual((await runVet(dir)).found, [A, B]);
});

test("modules that replace each other are both reported, in either order", async () => {
  const requiring = (name, other) =>
    `${goMod(`example.com/${name}`)}require example.com/${other} v0.0.0\nreplace example.com/${other} => ../${other}\n`;
  const dir = makeFolder({
    "a/go.mod": requiring("a", "b"),
    "a/a.go": deadAssignment("a"),
    "a/use/use.go": importing(correct("use"), "example.com/b"),
    "b/go.mod": requiring("b", "a"),
    "b/b.go": deadAssignment("b"),
    "b/use/use.go": importing(correct("use"), "example.com/a"),
  });
  assert.deepEqual((await runVet(dir, { targets: ["b"] })).found, [B]);
  assert.deepEqual((await runVet(dir)).found, [A, B]);
  assert.deepEqual((await runVet(dir, { targets: ["a"] })).found, [A]);
});

test("a standard package is checked as a target, though it was cached as a dependency", async () => {
  const dir = makeModule({ "m.go": importing(correct(), "unicode/utf16") });
  assert.deepEqual((await runVet(dir)).checked, ["m.go"]);
  const { files, errors } = await runVet(dir, { targets: ["unicode/utf16"], tests: false });
  assert.deepEqual(errors, []);
  assert.deepEqual(
    files.map((file) => [path.basename(file.path), file.pkgPath]),
    [["utf16.go", "unicode/utf16"]],
  );
  assert.deepEqual((await runVet(dir)).checked, ["m.go"]);
});

test("two checkouts do not share results, even under -trimpath", () =>
  withEnv({ GOFLAGS: "-trimpath" }, async () => {
    for (const dir of [twoPackages(), twoPackages()]) assert.deepEqual((await runVet(dir)).found, [A, B]);
  }));

test("an edit to a helper reaches the packages that import it", async () => {
  const helper = (body) => `package a\n\nfunc Wrap(errp *error, with error) { ${body} }\n`;
  const dir = makeModule({
    "a/a.go": helper(""),
    "b/b.go": `package b\n\nimport "example.com/m/a"\n\nfunc F(f func() error, with error) error {\n\terr := f()\n\tdefer a.Wrap(&err, with)\n\treturn err\n}\n`,
  });
  assert.deepEqual((await runVet(dir)).found, []);
  writeFiles(dir, { "a/a.go": helper("*errp = with") });
  assert.deepEqual((await runVet(dir)).found, ["b/b.go:7 namedresult"]);
});

test("the user's build cache is untouched", async () => {
  const dir = makeModule({ "lib/lib.go": deadAssignment("lib"), "m.go": importing(correct(), "example.com/m/lib") });
  const env = { GOCACHE: makeFolder() };
  assert.equal((await check(dir, [], { env })).exitCode, 1);
  assert.deepEqual(snapshot(env.GOCACHE), {});
});

test("checks, severities, excludes and templates are in no cache key", async () => {
  const dir = twoPackages({ "t.tmpl": '{{define "main"}}defer func() {}(){{end}}' });
  const env = { GOVET_DEFER_CACHE: makeFolder() };
  await check(dir, [], { env });
  // Go keeps an index of a folder only once its files are some seconds old, so those entries may come at any time.
  const entries = () => cacheFiles(env.GOVET_DEFER_CACHE).filter((file) => file.endsWith("-a") && !isIndex(file));
  const before = entries();
  writeFiles(dir, { "govet-defer.json": '{"checks": {"deadassign": "warn"}, "exclude": ["a/**"]}' });
  assert.deepEqual((await check(dir, ["--disable", "losterror", "--template", "t.tmpl"], { env })).found, [B]);
  assert.deepEqual(entries(), before);
  writeFiles(dir, { "b/c.go": correct("b") });
  await check(dir, [], { env });
  assert.notDeepEqual(entries(), before);
});

function isIndex(entry) {
  const output = fs.readFileSync(entry, "latin1").split(" ")[2];
  return fs.readFileSync(path.join(entry, "../..", output.slice(0, 2), `${output}-d`), "latin1").startsWith("go index");
}

const DAMAGE = {
  emptied: () => "",
  "filled with other bytes": (content) => Buffer.alloc(content.length, "x"),
  "changed in single letters": (content) =>
    Buffer.from(content.toString("latin1").replaceAll("deadassign", "deadassigm").replaceAll("Rune", "Ruin"), "latin1"),
  "spoilt after its first bytes": (content) => Buffer.from(content).fill(0xff, Math.min(20, content.length)),
};
for (const [name, damage] of Object.entries(DAMAGE)) {
  test(`a cache whose files are ${name} gives the right findings`, async () => {
    const dir = twoPackages({ "c/c.go": 'package c\n\nimport "unicode/utf8"\n\nconst Max = utf8.MaxRune\n' });
    const cache = makeFolder();
    await withEnv({ GOVET_DEFER_CACHE: cache }, async () => {
      await runVet(dir);
      const ours = ["packages", "results"].flatMap((kind) =>
        fs.readdirSync(path.join(cache, kind)).map((name) => path.join(cache, kind, name)),
      );
      for (const file of [...ours, ...cacheFiles(cache).filter((file) => file.endsWith("-d"))]) {
        fs.writeFileSync(file, damage(fs.readFileSync(file)));
      }
      writeFiles(dir, { "c/d.go": correct("c", "Other") });
      for (const _ of [1, 2]) {
        const { found, errors } = await runVet(dir);
        assert.deepEqual({ found, errors }, { found: [A, B], errors: [] });
      }
    });
  });
}

test("a cache that has lost a package's findings but not its facts does not make it look clean", async () => {
  const dir = twoPackages();
  const cache = makeFolder();
  await withEnv({ GOVET_DEFER_CACHE: cache }, async () => {
    await runVet(dir);
    for (const file of cacheFiles(cache)) if (fs.readFileSync(file).includes("govetdefer")) fs.rmSync(file);
    assert.deepEqual((await runVet(dir)).found, [A, B]);
  });
});

test("what has gone unused is dropped from the cache", async () => {
  const cache = makeFolder({ "vettools/go1.99-old/govet-defer-vettool": "" });
  await withEnv({ GOVET_DEFER_CACHE: cache }, async () => {
    await runVet(twoPackages());
    const results = cacheFiles(cache).filter((file) => fs.readFileSync(file).includes("govetdefer"));
    assert.equal(results.length, 2);
    const old = [...results, path.join(cache, "vettools/go1.99-old")];
    const longAgo = new Date(Date.now() - 40 * 24 * 3600 * 1000);
    for (const file of old) fs.utimesSync(file, longAgo, longAgo);
    fs.rmSync(path.join(cache, "go-build/trim.txt"));
    await runVet(makeModule({ "m.go": correct() }));
    const left = old.filter((file) => fs.existsSync(file));
    assert.deepEqual(left, []);
  });
});

test("a cache that cannot be made is one clear error", async () => {
  const cache = path.join(makeFolder({ file: "" }), "file", "cache");
  const { exitCode, stderr } = await runCli(twoPackages(), [], { env: { GOVET_DEFER_CACHE: cache } });
  assert.equal(exitCode, 2);
  assert.match(stderr, /as a cache.*GOVET_DEFER_CACHE/);
});
