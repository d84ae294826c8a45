import assert from "node:assert/strict";
import path from "node:path";
import { test } from "node:test";
import { goMod, makeFolder, makeModule, snapshot } from "../support/project.mjs";
import { correct, deadAssignment } from "../support/samples.mjs";
import { importing, OLDEST_GO, runVet, withEnv } from "../vet/support.mjs";

for (const toolchain of ["local", OLDEST_GO]) {
  test(`go.work joins its modules, and one that it leaves out is checked alone, under ${toolchain}`, () =>
    withEnv({ GOTOOLCHAIN: toolchain }, async () => {
      const dir = makeFolder({
        "work/go.work": "go 1.22\n\nuse (\n\t./a\n\t../b\n)\n",
        "work/a/go.mod": goMod("example.com/a"),
        "work/a/a.go": importing(deadAssignment("a"), "example.com/b"),
        "work/out/go.mod": goMod("example.com/out"),
        "work/out/out.go": deadAssignment("out"),
        "b/go.mod": goMod("example.com/b"),
        "b/b.go": deadAssignment("b"),
      });
      const before = snapshot(dir);
      const { found, errors, files } = await runVet(dir);
      assert.deepEqual(errors, []);
      assert.deepEqual(found, ["b/b.go:4 deadassign", "work/a/a.go:4 deadassign", "work/out/out.go:4 deadassign"]);
      assert.deepEqual(files[1].module, { dir: path.join(dir, "work/a"), path: "example.com/a" });
      assert.deepEqual((await runVet(path.join(dir, "work/a"))).found, ["a.go:4 deadassign"]);
      assert.deepEqual((await runVet(path.join(dir, "work/out"))).found, ["out.go:4 deadassign"]);
      assert.deepEqual(snapshot(dir), before);
    }));
}

test("vendored code is used, and reported only when it is named", async () => {
  const dir = makeModule({
    "go.mod": `${goMod()}require example.com/dep v1.0.0\n`,
    "vendor/modules.txt": "# example.com/dep v1.0.0\n## explicit; go 1.22\nexample.com/dep\n",
    "vendor/example.com/dep/dep.go": deadAssignment("dep"),
    "m.go": importing(deadAssignment(), "example.com/dep"),
  });
  assert.deepEqual((await runVet(dir)).found, ["m.go:4 deadassign"]);
  const { found } = await runVet(dir, { targets: ["example.com/dep"] });
  assert.deepEqual(found, ["vendor/example.com/dep/dep.go:4 deadassign"]);
});

test("each file of a package with tests is checked once, and tests can be left out", async () => {
  const dir = makeModule({
    "a/a.go": deadAssignment("a"),
    "a/a_test.go": deadAssignment("a", "InTest"),
    "a/x_test.go": importing(deadAssignment("a_test"), "example.com/m/b"),
    "b/b.go": importing(deadAssignment("b"), "example.com/m/a"),
    "only/only_test.go": deadAssignment("only"),
  });
  const { found, files } = await runVet(dir);
  const dead = (...names) => names.map((name) => `${name}:4 deadassign`);
  assert.deepEqual(found, dead("a/a.go", "a/a_test.go", "a/x_test.go", "b/b.go", "only/only_test.go"));
  assert.equal(files[2].pkgPath, "example.com/m/a_test");
  const without = await runVet(dir, { tests: false });
  assert.deepEqual([without.found, without.errors, without.left], [dead("a/a.go", "b/b.go"), [], []]);
  assert.deepEqual((await runVet(dir, { tests: false, targets: ["a/a_test.go"] })).errors, []);
});

test("shards are disjoint, and together give the whole", async () => {
  const dir = makeFolder({
    "one/go.mod": goMod(),
    "one/a/a.go": deadAssignment("a"),
    "one/a/a_plan9.go": correct("a"),
    "one/b/b.go": importing(deadAssignment("b"), "example.com/m/a"),
    "one/c/c.go": "package c\n\nvar n int = nil\n",
    "two/go.mod": goMod(),
    "two/d.go": deadAssignment(),
  });
  const whole = await runVet(dir);
  for (const count of [2, 5]) {
    const parts = [];
    for (let index = 1; index <= count; index++) parts.push(await runVet(dir, { shard: { index, count } }));
    for (const key of ["found", "failed", "left"]) {
      assert.deepEqual(
        parts.flatMap((part) => part[key]),
        whole[key],
      );
    }
    assert.ok(parts.every((part) => part.found.length < whole.found.length));
  }
});
