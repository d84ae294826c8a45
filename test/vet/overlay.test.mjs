import assert from "node:assert/strict";
import { createHash } from "node:crypto";
import path from "node:path";
import { test } from "node:test";
import { makeModule, snapshot, writeFiles } from "../support/project.mjs";
import { correct, deadAssignment } from "../support/samples.mjs";
import { NEWEST_GO, OLDEST_GO, runVet, withEnv } from "./support.mjs";

const replacing = (dir, name, text) => ({ overlay: new Map([[path.join(dir, name), Buffer.from(text)]]) });

for (const toolchain of [OLDEST_GO, "local", NEWEST_GO]) {
  const under = (name, body) => test(`${name}, under ${toolchain}`, () => withEnv({ GOTOOLCHAIN: toolchain }, body));

  under("an overlay that adds an import is checked in place of the file", async () => {
    const dir = makeModule({ "m.go": correct() });
    const before = snapshot(dir);
    const text = `${deadAssignment().replace("\n", '; import "unicode/utf8"\n')}\nconst Max = utf8.UTFMax\n`;
    const { found, errors, files } = await runVet(dir, replacing(dir, "m.go", text));
    assert.deepEqual({ found, errors }, { found: ["m.go:4 deadassign"], errors: [] });
    assert.equal(files[0].sha256, createHash("sha256").update(text).digest("hex"));
    assert.deepEqual((await runVet(dir)).found, []);
    assert.deepEqual(snapshot(dir), before);
  });

  under("every type error of an overlay is given, at its real line", async () => {
    const dir = makeModule({ "m.go": correct() });
    const text = "package m\n\nvar a int = nil\n//line other.y:70\nvar b = undefined\n";
    assert.deepEqual((await runVet(dir, replacing(dir, "m.go", text))).failed, ["m.go:3", "m.go:5"]);
    assert.deepEqual((await runVet(dir, replacing(dir, "m.go", "package m\n\nfunc {\n"))).failed, ["m.go:3"]);
    assert.deepEqual((await runVet(dir, replacing(dir, "m.go", 'package m\nimport "x.y/z"\n'))).failed, ["m.go:2"]);
  });
}

test("no path of an overlay's copy is cached for the day when the file has that content", async () => {
  const helper = "package a\n\nfunc Wrap(errp *error, with error) { *errp = with }\n";
  const dir = makeModule({
    "a/a.go": helper.replace("*errp = with", ""),
    "b/b.go": `package b\n\nimport "example.com/m/a"\n\nfunc F(f func() error, with error) error {\n\terr := f()\n\tdefer a.Wrap(&err, with)\n\treturn err\n}\n`,
  });
  await runVet(dir, replacing(dir, "a/a.go", helper));
  writeFiles(dir, { "a/a.go": helper });
  const { files } = await runVet(dir);
  const related = files[1].findings[0].related.map((place) => path.relative(dir, place.path));
  assert.ok(related.includes(path.join("a", "a.go")), String(related));
});
