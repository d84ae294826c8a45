import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { goMod, makeFolder, makeModule } from "../support/project.mjs";
import { correct, deadAssignment } from "../support/samples.mjs";
import { importing, runVet } from "../vet/support.mjs";

const BROKEN = 'package broken\n\nimport _ "example.com/nowhere"\n';

const monorepo = makeFolder({
  "README.md": "",
  "docs/snippet.go": BROKEN,
  "tools/gen.go": deadAssignment("main"),
  "tools/other.go": deadAssignment("main"),
  "web/index.js": "",
  "svc/go.mod": goMod("example.com/svc"),
  "svc/a.go": correct("svc"),
  "svc/b.go": correct("svc", "B"),
  "svc/api/api.go": correct("api"),
  "svc/api/v2/v2.go": correct("v2"),
  "svc/nested/go.mod": goMod("example.com/nested"),
  "svc/nested/n.go": correct("nested"),
  "svc/node_modules/flatted/f.go": BROKEN,
  "svc/testdata/t.go": correct("t"),
  "svc/_old/o.go": BROKEN,
  "svc/.hidden/h.go": BROKEN,
  "svc/_draft.go": BROKEN,
  "node_modules/esbuild/go.mod": goMod(),
  "node_modules/esbuild/e.go": BROKEN,
  "my módule (2)/go.mod": goMod(),
  "my módule (2)/m.go": correct(),
});
const IN_SVC = ["svc/a.go", "svc/api/api.go", "svc/api/v2/v2.go", "svc/b.go", "svc/nested/n.go"];

for (const [targets, expected] of [
  [[], ["my módule (2)/m.go", ...IN_SVC]],
  [["./..."], ["my módule (2)/m.go", ...IN_SVC]],
  [["svc"], IN_SVC],
  [["svc/api"], ["svc/api/api.go", "svc/api/v2/v2.go"]],
  [[path.join(monorepo, "svc/api/v2")], ["svc/api/v2/v2.go"]],
  [["svc/b.go"], ["svc/b.go"]],
  [["svc/b.go", "svc", "./svc/api/"], IN_SVC],
  [["example.com/svc/api"], ["svc/api/api.go"]],
  [["example.com/svc/..."], IN_SVC.slice(0, -1)],
  [["svc/testdata"], ["svc/testdata/t.go"]],
  [["svc/testdata/t.go"], ["svc/testdata/t.go"]],
  [
    ["tools/gen.go", "tools/other.go"],
    ["tools/gen.go", "tools/other.go"],
  ],
]) {
  test(`the targets [${targets.map((target) => target.replace(monorepo, "<root>"))}]`, async () => {
    const { checked, errors } = await runVet(monorepo, { targets });
    assert.deepEqual({ checked, errors }, { checked: expected, errors: [] });
  });
}

test("targets may lie above the working folder", async () => {
  const { checked } = await runVet(path.join(monorepo, "svc/api"), { targets: ["../a.go", "../nested"] });
  assert.deepEqual(checked, ["../a.go", "../nested/n.go"]);
});

for (const [target, code] of [
  ["nowhere", "TARGET_NOT_FOUND"],
  ["./nowhere/...", "TARGET_NOT_FOUND"],
  ["svc/gone.go", "TARGET_NOT_FOUND"],
  ["example.com/svc/gone", "TARGET_NOT_FOUND"],
  ["-toolexec=x...", "TARGET_NOT_FOUND"],
  ["", "TARGET_NOT_FOUND"],
  ["web", "NO_GO_CODE"],
  ["README.md", "NO_GO_CODE"],
  ["node_modules", "NO_GO_CODE"],
  ["svc/node_modules/flatted/f.go", "NO_GO_CODE"],
]) {
  test(`"${target}" is refused with ${code}`, async () => {
    await assert.rejects(runVet(monorepo, { targets: [target] }), (error) => {
      assert.equal(error.code, code);
      assert.ok(error.message.includes(target), error.message);
      return true;
    });
  });
}

test("a folder without Go code is an error beside the other targets' results", async () => {
  const { checked, errors } = await runVet(monorepo, { targets: ["web", "svc/a.go"] });
  assert.deepEqual(checked, ["svc/a.go"]);
  assert.deepEqual(errors, [{ message: "no Go code in web", costs: [] }]);
});

test("a file is checked with its package", async () => {
  const dir = makeModule({ "a.go": `${deadAssignment()}\nvar _ = Other\n`, "b.go": deadAssignment("m", "Other") });
  assert.deepEqual((await runVet(dir, { targets: ["a.go"] })).found, ["a.go:4 deadassign"]);
});

test("a folder that has Go files but no module is checked as packages", async () => {
  const dir = makeFolder({
    "a.go": `${deadAssignment()}\nvar _ = Correct\n`,
    "b.go": correct(),
    "b_plan9.go": correct(),
    "sub/c.go": deadAssignment("sub"),
  });
  const { found, errors, left, files } = await runVet(dir);
  assert.deepEqual({ found, errors }, { found: ["a.go:4 deadassign", "sub/c.go:4 deadassign"], errors: [] });
  assert.deepEqual(left, ["b_plan9.go"]);
  assert.equal(files[0].module, undefined);
});

test("the ignore directive of go.mod hides folders", async () => {
  const dir = makeModule({
    "go.mod": `${goMod("example.com/m", "1.25")}ignore (\n\t./dist\n\tfixtures\n)\n`,
    "dist/d.go": correct("d"),
    "a/dist/d.go": correct("d"),
    "a/fixtures/f.go": BROKEN,
  });
  assert.deepEqual((await runVet(dir)).checked, ["a/dist/d.go"]);
  assert.deepEqual((await runVet(dir, { targets: ["dist"] })).checked, ["dist/d.go"]);
});

test("symlinks that are named are followed, and paths stay as the user reaches them", async () => {
  const outside = makeFolder({ "s.go": deadAssignment("s") });
  const real = makeModule({ "a/a.go": deadAssignment("a"), "b/b.go": importing(correct("b"), "example.com/m/c") });
  const top = makeFolder();
  const link = (target, name) => fs.symlinkSync(target, name, "junction");
  link(real, path.join(top, "module"));
  link(path.join(real, "a"), path.join(top, "package"));
  link(real, path.join(real, "a/loop"));
  link(outside, path.join(real, "shared"));

  assert.deepEqual((await runVet(path.join(top, "module"))).found, ["a/a.go:4 deadassign"]);
  assert.deepEqual((await runVet(path.join(top, "module/b"))).failed, ["b.go:1"]);
  const { found, files } = await runVet(top, { targets: ["module/a"] });
  assert.deepEqual(found, ["module/a/a.go:4 deadassign"]);
  assert.equal(files[0].module.dir, path.join(top, "module"));
  assert.deepEqual((await runVet(top, { targets: ["package"] })).found, ["package/a.go:4 deadassign"]);
  assert.deepEqual((await runVet(top, { targets: ["package", "module/a/a.go"] })).checked.length, 1);
  assert.deepEqual((await runVet(real, { targets: ["shared"] })).found, ["shared/s.go:4 deadassign"]);
});
