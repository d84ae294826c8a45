import assert from "node:assert/strict";
import path from "node:path";
import { test } from "node:test";
import { stripVTControlCharacters } from "node:util";
import { forTerminal } from "../../ts/cli/markdown.ts";
import { RULES } from "../../ts/core/checks.ts";
import { coloredPatch } from "../../ts/report/colored-patch.ts";
import { explain } from "../../ts/report/explain.ts";
import { shortPath } from "../../ts/report/module-path.ts";
import { runCli } from "../support/cli.mjs";
import { makeFolder, makeModule } from "../support/project.mjs";
import { unnamedResult } from "../support/samples.mjs";

const dir = makeModule({ "save.go": unnamedResult() });
const words = (text) => text.split(/\s+/).filter((word) => /\w/.test(word));
const prose = (text) => text.replace(/^ *\d+ │.*$/gm, "");

for (const args of [[], ["--color"], ["--help"], ["explain"], ["--formt", "x"]]) {
  test(`wraps at words in a narrow terminal: ${args.join(" ")}`, async () => {
    const output = async (env) => prose(stripVTControlCharacters((await runCli(dir, args, { env, all: true })).all));
    const [narrow, wide] = [await output({ COLUMNS: "40" }), await output({})];
    assert.deepEqual(
      narrow.split("\n").filter((line) => line.length > 40 && words(line).length > 1),
      [],
    );
    assert.deepEqual(words(narrow), words(wide));
  });
}

test("explain lays out each page for a terminal, and loses no word of it", async () => {
  for (const check of RULES) {
    const { markdown } = await explain(check);
    const page = forTerminal(markdown, 60, false);
    assert.doesNotMatch(page, /^#|```|^ *\||\*\*|\]\(|\t/m, check);
    const letters = (text) => text.replace(/\W/g, "");
    assert.equal(letters(page), letters(markdown.replace(/^```\w+|(?<=\])\(\S+\)/gm, "")), check);
    const wide = forTerminal(markdown.replace(/^```[\s\S]*?^```$/gm, ""), 60, false).split("\n");
    assert.deepEqual(
      wide.filter((line) => line.length > 60 && words(line).length > 1),
      [],
    );
  }
  const { stdout } = await runCli(dir, ["explain", "losterror"], { env: { FORCE_COLOR: "1" } });
  assert.ok(stdout.startsWith("\x1b[1mlosterror\x1b[22m\n") && !stdout.includes("`"), stdout);
});

test("--diff is coloured on request, and is still the same patch", async () => {
  const plain = (await runCli(dir, ["--diff"])).stdout;
  const { stdout } = await runCli(dir, ["--diff", "--color"]);
  assert.ok(stdout.includes("\x1b[32m+func Save") && stdout.includes("\x1b[31m-func Save"), stdout);
  assert.equal(stripVTControlCharacters(stdout), plain);
});

test("a removed line that looks like a header is coloured as code", () => {
  const lines = coloredPatch("--- a/x\n+++ b/x\n@@ -1,2 +1,2 @@\n \r\n--- sql\r\n+new\r\n--- a/y\n").split("\n");
  assert.deepEqual(lines.slice(4, 7), [
    "\x1b[31m--- sql\x1b[39m\r",
    "\x1b[32m+new\x1b[39m\r",
    "\x1b[1m--- a/y\x1b[22m",
  ]);
});

test("a path in the module cache is shown as module@version/file.go", () => {
  const top = makeFolder({ "mod/cache/download/x": "" });
  const from = path.join(top, "project");
  assert.equal(shortPath(from, "../mod/example.com/!big/lib@v1.2.0/a/!b.go"), "example.com/Big/lib@v1.2.0/a/!b.go");
  assert.equal(shortPath(from, "../fork/lib@v1.2.0/b.go"), "../fork/lib@v1.2.0/b.go");
});
