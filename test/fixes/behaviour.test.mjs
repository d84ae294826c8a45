// Fixes are judged by running the code before and after.
import assert from "node:assert/strict";
import { describe, test } from "node:test";
import { check, runCli } from "../support/cli.mjs";
import { makeFolder, snapshot } from "../support/project.mjs";
import { asOnWindows, BACKENDS, fixture, goTests, mapGo, tool } from "./support.mjs";

const [WITHHELD, IGNORED] = ["// withheld", "//govet-defer:ignore namedresult,deferclose,staleerror withheld"];

/** Takes every fix but those on the lines that are marked. */
async function fix(files, env) {
  const dir = makeFolder(mapGo(files, (text) => text.replaceAll(WITHHELD, IGNORED)));
  const { stderr } = await runCli(dir, ["--fix", "--unsafe-fixes", "--no-tests"], { env });
  assert.doesNotMatch(stderr, /skipped/);
  return makeFolder(mapGo(snapshot(dir), (text) => text.replaceAll(IGNORED, WITHHELD)));
}

const comments = (files) =>
  Object.values(files)
    .flatMap((text) => text.match(/\/\/.*|\/\*.*?\*\//g) ?? [])
    .sort();

for (const name of ["shapes", "go119"]) {
  describe(`the fixes for ${name}`, async () => {
    const files = fixture(name);
    const dir = await fix(files);
    const fixed = snapshot(dir);

    test("correct each defect, and change nothing else that the code does", async () => {
      const before = await goTests(makeFolder(files));
      const after = await goTests(dir);
      for (const [goTest, outcome] of Object.entries(before.outcomes)) {
        assert.equal(outcome, goTest.startsWith("TestKept") ? "pass" : "fail", `${goTest} before\n${before.output}`);
        assert.equal(after.outcomes[goTest], "pass", `${goTest} after\n${after.output}`);
      }
    });

    test("leave only the marked findings, which have no safe fix", async () => {
      const withheld = Object.entries(fixed).flatMap(([file, text]) =>
        text.split("\n").flatMap((line, index) => (line.endsWith("// withheld") ? [`${file}:${index + 1}`] : [])),
      );
      const { report } = await check(dir, ["--no-tests"]);
      assert.deepEqual(
        report.diagnostics.map(({ file, line }) => `${file}:${line}`),
        withheld,
      );
      for (const { safe, reason } of report.diagnostics.flatMap(({ fixes }) => fixes)) {
        assert.equal(safe, false);
        assert.match(reason, /\w.*\.$/);
      }
    });

    test("keep the comments, and pass gofmt and go vet", async () => {
      assert.deepEqual(comments(fixed), comments(files));
      assert.equal(await tool(dir, "gofmt", "-l", "."), "");
      await tool(dir, "go", "vet", "./...");
    });

    for (const backend of BACKENDS) {
      test(`are the same with CRLF and a byte-order mark, through ${backend.name}`, async () => {
        assert.deepEqual(snapshot(await fix(mapGo(files, asOnWindows), backend.env)), mapGo(fixed, asOnWindows));
      });
    }

    test("are laid out well, and touch no other line, in files that are not gofmt-clean", async () => {
      const untidy = (text) => `${text}\nvar   _   =   1\n`;
      const words = (text) => text.replace(/(?<=\S) +/g, " ");
      const result = snapshot(await fix(mapGo(files, untidy)));
      assert.deepEqual(mapGo(result, words), mapGo(mapGo(fixed, untidy), words));
      assert.ok(Object.keys(result).every((file) => !file.endsWith(".go") || result[file].endsWith(untidy(""))));
    });
  });
}
