// The fixes of nilcleanup, skippedcleanup and lostpanic, suggestions included, against Go tests that fail before them.
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { check } from "../support/cli.mjs";
import { makeFolder, readFile } from "../support/project.mjs";
import { asOnWindows, fixture, goTests, mapGo, tool } from "./support.mjs";

async function failing(dir) {
  const { outcomes } = await goTests(dir);
  return Object.keys(outcomes).filter((name) => outcomes[name] === "fail");
}

/** Applies the fixes of different functions of one file. */
function applyAll(file, fixes) {
  let content = fs.readFileSync(file);
  for (const { start, end, text } of fixes.flatMap(({ edits }) => edits).sort((a, b) => b.start - a.start)) {
    content = Buffer.concat([content.subarray(0, start), Buffer.from(text), content.subarray(end)]);
  }
  fs.writeFileSync(file, content);
}

for (const [form, convert] of [
  ["Unix", (text) => text],
  ["Windows", asOnWindows],
]) {
  test(`safe fixes and suggestions each cure their defect, in files saved as on ${form}`, async () => {
    const dir = makeFolder(mapGo(fixture("cleanups"), convert));
    const all = await failing(dir);
    assert.equal(all.length, 9);

    const { report } = await check(dir, ["--fix"]);
    assert.deepEqual(
      await failing(dir),
      all.filter((name) => name.startsWith("TestSuggested")),
    );
    assert.match(
      readFile(dir, "safe.go").replaceAll("\r", ""),
      /\t}\n\t\/\/ Whatever happens,\n\t\/\/ close it\.\n\tdefer closeInto\(c, &err\) \/\/ and keep the error\n/,
    );

    const suggestions = report.diagnostics.flatMap(({ fixes }) => fixes);
    assert.ok(suggestions.length === 5 && suggestions.every(({ safe, reason }) => !safe && reason));
    applyAll(path.join(dir, "suggested.go"), suggestions);
    assert.deepEqual(await failing(dir), []);
    assert.deepEqual((await check(dir)).found, []);
    if (form === "Unix") assert.equal(await tool(dir, "gofmt", "-l", "."), "");
    else assert.doesNotMatch(readFile(dir, "safe.go") + readFile(dir, "suggested.go"), /[^\r]\n/);
  });
}
