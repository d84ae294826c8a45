import assert from "node:assert/strict";
import { test } from "node:test";
import { analyze } from "../../dist/index.js";
import { check, places } from "../support/cli.mjs";
import { makeModule } from "../support/project.mjs";
import { correct, deadAssignment } from "../support/samples.mjs";

const above = (code, comment) => code.replace("func ", `${comment}\nfunc `);

const dir = makeModule({
  "used.go": above(deadAssignment("m", "A"), "//govet-defer:ignore deadassign on purpose"),
  "unused.go": above(correct("m", "B"), "//govet-defer:ignore deadassign on purpose"),
  "unknown.go": above(correct("m", "C"), "//govet-defer:ignore deadasign on purpose"),
  "off.go": above(correct("m", "D"), "//govet-defer:ignore missingwrap on purpose"),
  "foreign.go": above(correct("m", "E"), "//nolint:deadassign"),
});
const UNKNOWN = "unknown.go:3 unusedignore";
const UNUSED = "unused.go:3 unusedignore";

test("warns of our comments that silence nothing, or name no known check", async () => {
  const { exitCode, found, report } = await check(dir);
  assert.deepEqual({ exitCode, found }, { exitCode: 0, found: [UNKNOWN, UNUSED] });
  assert.match(report.diagnostics[0].message, /"deadasign"\. Did you mean "deadassign"\?/);
});

test("does not judge the comments of a check that is off", async () => {
  assert.deepEqual(places(await analyze(dir, { disable: ["deadassign"] })), [UNKNOWN]);
  assert.deepEqual(places(await analyze(dir, { only: ["losterror"] })), [UNKNOWN]);
});

test("is switched like a check", async () => {
  assert.deepEqual(places(await analyze(dir, { disable: ["unusedignore"] })), []);
  const report = await analyze(dir, { only: ["unusedignore"], checks: { unusedignore: "error" } });
  assert.deepEqual(places(report), [UNKNOWN, UNUSED]);
  assert.equal(report.diagnostics[0].severity, "error");
});
