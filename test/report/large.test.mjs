import assert from "node:assert/strict";
import { test } from "node:test";
import { runCli } from "../support/cli.mjs";
import { makeModule } from "../support/project.mjs";

const [FILES, FUNCTIONS, ASSIGNMENTS] = [10, 100, 100];

const body = (name) =>
  `func ${name}(next func() int) (n int) {\n${"\tn = next()\n".repeat(ASSIGNMENTS)}\treturn 0\n}\n`;
const file = (id) => `package m\n${Array.from({ length: FUNCTIONS }, (_, each) => body(`F${id}x${each}`)).join("")}`;
const dir = makeModule(Object.fromEntries(Array.from({ length: FILES }, (_, id) => [`f${id}.go`, file(id)])));

const occurrences = (pattern) => (text) => text.match(pattern).length;

for (const [format, count] of Object.entries({
  pretty: occurrences(/^f\d+\.go:.* {2}deadassign {2}/gm),
  text: occurrences(/ \(deadassign\)\n/g),
  json: (text) => JSON.parse(text).diagnostics.length,
  sarif: (text) => JSON.parse(text).runs[0].results.length,
  github: occurrences(/^::error .*\n/gm),
  checkstyle: occurrences(/<error .*\/>\n/g),
  junit: occurrences(/<\/failure>/g),
  gitlab: (text) => new Set(JSON.parse(text).map(({ fingerprint }) => fingerprint)).size,
})) {
  test(`${format} prints 100,000 findings whole through a pipe`, async () => {
    const { exitCode, stdout, stderr } = await runCli(dir, ["--format", format]);
    assert.deepEqual({ exitCode, stderr }, { exitCode: 1, stderr: "" });
    assert.equal(count(stdout), FILES * FUNCTIONS * ASSIGNMENTS);
  });
}
