import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { analyze } from "../../dist/index.js";
import { check, places, runCli } from "../support/cli.mjs";
import { goMod, makeFolder, readFile } from "../support/project.mjs";
import { deadAssignment } from "../support/samples.mjs";

const top = makeFolder({
  "private/m/go.mod": goMod(),
  "private/m/store/a.go": deadAssignment("store", "A"),
  "private/m/store/b.go": deadAssignment("store", "B"),
  "private/m/store/notes.txt": "",
  "private/m/api/c.go": deadAssignment("api"),
  "private/m/only-api.json": '{ "exclude": ["./store"] }',
});
fs.symlinkSync(path.join(top, "private"), path.join(top, "var"), "junction");
const [real, linked] = ["private", "var"].map((name) => path.join(top, name, "m"));
const [C, A, B] = ["api/c.go", "store/a.go", "store/b.go"].map((name) => `${name}:4 deadassign`);

for (const [dir, other] of [
  [real, linked],
  [linked, real],
]) {
  test(`a link changes no path, baseline or exclude, from ${path.relative(top, dir)}`, async () => {
    const found = async (options) => places(await analyze(dir, { targets: [other], ...options }));
    assert.deepEqual(await found(), [C, A, B]);
    assert.deepEqual(await found({ targets: [`${other}/store/...`, `${other}/api/c.go`] }), [C, A, B]);
    assert.deepEqual(await found({ config: `${other}/only-api.json` }), [C]);
    assert.deepEqual(await found({ exclude: ["./api", `${other}/store/a.go`] }), [B]);
    await found({ baseline: `${other}/known.json`, updateBaseline: true });
    assert.match(readFile(real, "known.json"), /"file":"api\/c\.go"/);
    assert.deepEqual(await found({ baseline: "known.json" }), []);
    assert.deepEqual(places(await analyze(`${dir}/api`, { targets: [`${other}/store/a.go`] })), [`../${A}`]);
  });
}

test("a checkout that is named through a link still holds the working folder", async () => {
  const env = { GITHUB_WORKSPACE: linked };
  assert.match((await runCli(`${real}/api`, ["--format", "github"], { env })).stdout, /file=api\/c\.go,/);
});

test("wildcards that the shell has left are expanded, and an exclude may have backslashes", async () => {
  assert.deepEqual((await check(real, ["store/*"])).found, [A, B]);
  assert.deepEqual((await check(real, ["**/?.go", "--exclude", "store\\a.go"])).found, [C, B]);
  assert.deepEqual((await check(real, ["--exclude", ".\\store\\*.go"])).found, [C]);
  await assert.rejects(analyze(real, { targets: ["store/x*.go"] }), { code: "TARGET_NOT_FOUND" });
});
