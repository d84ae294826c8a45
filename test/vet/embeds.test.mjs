import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { check } from "../support/cli.mjs";
import { makeModule, snapshot, writeFiles } from "../support/project.mjs";
import { correct, deadAssignment } from "../support/samples.mjs";
import { importing, OLDEST_GO, remember, runVet, withEnv } from "./support.mjs";

const embedding = (patterns, type = "embed.FS") =>
  `package web\n\nimport "embed"\n\n//go:embed ${patterns}\nvar files ${type}\n\nvar _ embed.FS\n`;
const around = (files) =>
  makeModule({
    "web/dead.go": deadAssignment("web"),
    "m.go": importing(deadAssignment(), "example.com/m/web"),
    ...files,
  });
const FOUND = ["m.go:4 deadassign", "web/dead.go:4 deadassign"];

for (const [name, files, appears] of [
  ["a file", { "web/web.go": embedding("stamp.txt", "string") }, "stamp.txt"],
  ["a folder", { "web/web.go": embedding("all:dist") }, "dist/index.html"],
  ["a folder of only hidden files", { "web/web.go": embedding("dist"), "web/dist/js/.keep": "" }, "dist/js/a.js"],
  ["a wildcard", { "web/web.go": embedding("*.[a-c]ss") }, "main.css"],
  ["several patterns", { "web/web.go": embedding("dist dist/*/a.js") }, "dist/js/a.js"],
  ["a test's file", { "web/web_test.go": embedding("golden.txt") }, "golden.txt"],
]) {
  test(`${name} that is missing for go:embed is a note, until it appears`, async () => {
    const dir = around(files);
    const before = snapshot(dir);
    assert.deepEqual(await remember(dir), FOUND);
    const { errors, notes } = await runVet(dir);
    assert.deepEqual(errors, []);
    assert.deepEqual(
      notes.map(({ kind, file }) => [kind, file]),
      [["embed", path.join(dir, Object.keys(files)[0])]],
    );
    assert.deepEqual(snapshot(dir), before);
    writeFiles(dir, { [`web/${appears}`]: "" });
    assert.deepEqual(await remember(dir), FOUND);
    assert.deepEqual((await runVet(dir)).notes, []);
    fs.rmSync(path.join(dir, "web", appears));
    assert.equal((await runVet(dir)).notes.length, 1);
  });
}

test("the note does not change the exit code, and is the same under --compile and the oldest Go", async () => {
  const dir = makeModule({ "web/web.go": embedding("dist"), "m.go": importing(correct(), "example.com/m/web") });
  const { exitCode, report } = await check(dir);
  assert.equal(exitCode, 0);
  assert.match(report.notes[0].message, /go:embed dist matches no file/);
  assert.deepEqual((await check(dir, ["--compile"])).report, report);
  assert.deepEqual((await withEnv({ GOTOOLCHAIN: OLDEST_GO }, () => check(dir))).report, report);
});

test("a missing file hides no other fault of its package", async () => {
  const dir = around({ "web/web.go": importing(embedding("dist"), "example.com/m/web") });
  assert.match((await runVet(dir)).errors[0].message, /import cycle/);
});
