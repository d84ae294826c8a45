import assert from "node:assert/strict";
import { test } from "node:test";
import { analyze } from "../../dist/index.js";
import { selectFindings } from "../../ts/findings/select.ts";
import { places } from "../support/cli.mjs";
import { makeModule } from "../support/project.mjs";
import { unnamedResult } from "../support/samples.mjs";

const finding = (check, losses, more) => ({ check, losses, strict: false, silenced: false, ...more });

function selected(findings, { off = [], strictClose = false } = {}) {
  const on = findings.map(({ check }) => check).filter((check) => !off.includes(check));
  const rulesFor = () => ({ severities: new Map(on.map((check) => [check, "error"])) });
  return selectFindings({ findings }, { rulesFor, strictClose }).map(({ check }) => check);
}

test("of the checks that share a loss, the first that is on reports it", () => {
  const findings = [finding("deadassign", [7]), finding("namedresult", [3, 7]), finding("losterror", [9])];
  assert.deepEqual(selected(findings), ["namedresult", "losterror"]);
  assert.deepEqual(selected(findings, { off: ["namedresult"] }), ["deadassign", "losterror"]);
});

test("two findings of one check do not hide each other", () => {
  assert.deepEqual(selected([finding("staleerror", [1]), finding("staleerror", [1])]), ["staleerror", "staleerror"]);
});

test("a silenced defect does not come back under a later check", () => {
  assert.deepEqual(selected([finding("namedresult", [1], { silenced: true }), finding("deadassign", [1])]), []);
});

test("a strict finding neither shows nor hides another without strictClose", () => {
  const findings = [finding("deferclose", [1], { strict: true }), finding("deadassign", [1])];
  assert.deepEqual(selected(findings), ["deadassign"]);
  assert.deepEqual(selected(findings, { strictClose: true }), ["deferclose"]);
});

test("a helper without its defer is missingdefer's, or else missingwrap's", async () => {
  const code = unnamedResult().replace(/\) error \{.*?\}/s, ") (err error) {\n\twrap(&err)\n\treturn write()\n}");
  const dir = makeModule({ "a.go": code });
  assert.deepEqual(places(await analyze(dir, { preset: "closure" })), ["a.go:4 missingdefer"]);
  assert.deepEqual(places(await analyze(dir, { only: ["missingwrap"] })), ["a.go:3 missingwrap"]);
});
