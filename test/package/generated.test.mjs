import assert from "node:assert/strict";
import { test } from "node:test";
import { analyze, explain } from "../../dist/index.js";
import { CHECK_NAMES_FILE, checkNamesSource } from "../../scripts/check-names.ts";
import { generatedFiles } from "../../scripts/generated-files.ts";
import { root } from "../support/cli.mjs";
import { makeModule, readFile } from "../support/project.mjs";

test("the list of checks, schema.json and docs/checks are current", async () => {
  const files = { [CHECK_NAMES_FILE]: await checkNamesSource(), ...(await generatedFiles()) };
  for (const [name, text] of Object.entries(files)) {
    assert.equal(readFile(root, name), text, `${name} is stale: run \`npm run generate\``);
  }
});

// The Go tests do the same for the checks that have an analyzer.
test("the buggy example of unusedignore is reported, and its correct one is not", async () => {
  const examples = [...(await explain("unusedignore")).markdown.matchAll(/```go\n(.*?)```/gs)];
  const reports = await Promise.all(examples.map(([, code]) => analyze(makeModule({ "a.go": code }))));
  assert.deepEqual(
    reports.map(({ diagnostics, errors }) => [diagnostics.map(({ check }) => check), errors]),
    [
      [["unusedignore"], []],
      [[], []],
    ],
  );
});
