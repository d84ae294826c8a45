// The fixes of nilcleanup, skippedcleanup and lostpanic, suggestions included, against Go tests that fail before them.
import assert from "node:assert/strict";
import { test } from "node:test";
import { check } from "../support/cli.mjs";
import { makeFolder, readFile } from "../support/project.mjs";
import { asOnWindows, fixture, goTests, mapGo, tool } from "./support.mjs";

async function failing(dir) {
  const { outcomes } = await goTests(dir);
  return Object.keys(outcomes).filter((name) => outcomes[name] === "fail");
}

for (const [form, convert] of [
  ["Unix", (text) => text],
  ["Windows", asOnWindows],
]) {
  test(`only a plain release is safe, and each fix cures its defect, in files saved as on ${form}`, async () => {
    const dir = makeFolder(mapGo(fixture("cleanups"), convert));
    const all = await failing(dir);
    assert.equal(all.length, 9);

    await check(dir, ["--fix"]);
    assert.deepEqual(
      await failing(dir),
      all.filter((name) => name !== "TestNotDeferred"),
    );

    await check(dir, ["--fix", "--unsafe-fixes"]);
    assert.match(
      readFile(dir, "suggested.go").replaceAll("\r", ""),
      /\t}\n\t\/\/ Whatever happens,\n\t\/\/ close it\.\n\tdefer closeInto\(c, &err\) \/\/ and keep the error\n/,
    );

    assert.deepEqual(await failing(dir), []);
    assert.deepEqual((await check(dir)).found, []);
    if (form === "Unix") assert.equal(await tool(dir, "gofmt", "-l", "."), "");
    else assert.doesNotMatch(readFile(dir, "suggested.go"), /[^\r]\n/);
  });
}
