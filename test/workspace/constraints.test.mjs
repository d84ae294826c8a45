import assert from "node:assert/strict";
import { test } from "node:test";
import { makeModule } from "../support/project.mjs";
import { correct, deadAssignment } from "../support/samples.mjs";
import { runVet, withEnv } from "../vet/support.mjs";

const tagged = (tag, source) => `//go:build ${tag}\n\n${source}`;

const dir = makeModule({
  "all.go": deadAssignment("m", "All"),
  "m_plan9.go": deadAssignment("m", "Plan9"),
  "e2e.go": tagged("e2e", deadAssignment("m", "E2E")),
  "slow_test.go": tagged("slow", deadAssignment("m", "Slow")),
  "wasm/w_js.go": deadAssignment("wasm"),
});

test("the files that build constraints leave out are listed", async () => {
  const { checked, left, errors } = await runVet(dir);
  assert.deepEqual({ checked, errors }, { checked: ["all.go"], errors: [] });
  assert.deepEqual(left, ["e2e.go", "m_plan9.go", "slow_test.go", "wasm/w_js.go"]);
  assert.deepEqual((await runVet(dir, { tests: false })).left, ["e2e.go", "m_plan9.go", "wasm/w_js.go"]);
});

test("a named file that they leave out is checked under its tag", async () => {
  const { checked, left } = await runVet(dir, { targets: ["all.go", "e2e.go"] });
  assert.deepEqual({ checked, left }, { checked: ["all.go", "e2e.go"], left: [] });
});

test("a target of which nothing is checked does not look clean", async () => {
  await assert.rejects(runVet(dir, { targets: ["wasm"] }), { code: "NO_GO_CODE", message: /--platform/ });
});

test("tags add to those of GOFLAGS", async () => {
  assert.deepEqual((await runVet(dir, { tags: ["e2e"] })).checked, ["all.go", "e2e.go"]);
  const { checked } = await withEnv({ GOFLAGS: "-tags=slow" }, () => runVet(dir, { tags: ["e2e"] }));
  assert.deepEqual(checked, ["all.go", "e2e.go", "slow_test.go"]);
});

test("the findings of several platforms are merged", async () => {
  const { found, left, errors } = await runVet(dir, { platforms: ["plan9/amd64", "js/wasm"] });
  assert.deepEqual(errors, []);
  assert.deepEqual(found, ["all.go:4 deadassign", "m_plan9.go:4 deadassign", "wasm/w_js.go:4 deadassign"]);
  assert.deepEqual(left, ["e2e.go", "slow_test.go"]);
});

test("an error on one platform names it, and leaves the others' findings", async () => {
  const module = makeModule({ "m.go": deadAssignment(), "m_plan9.go": "package m\n\nvar n int = nil\n" });
  const { found, failed, errors } = await runVet(module, { platforms: ["plan9/amd64"] });
  assert.deepEqual({ found, failed }, { found: ["m.go:4 deadassign"], failed: ["m_plan9.go:3"] });
  assert.match(errors[0].message, /on plan9\/amd64/);
});

test("a platform that Go does not know is an error", async () => {
  const { errors } = await runVet(dir, { platforms: ["beos/m68k"] });
  assert.equal(errors.length, 1);
  assert.match(errors[0].message, /unsupported GOOS\/GOARCH pair beos\/m68k/);
});

test("the cgo tag follows CGO_ENABLED, and no other is added", async () => {
  const module = makeModule({
    "a.go": tagged("!netgo && !osusergo", correct()),
    "b.go": tagged("netgo", correct()),
    "c.go": tagged("cgo", correct("m", "Cgo")),
  });
  assert.deepEqual((await withEnv({ CGO_ENABLED: "1" }, () => runVet(module))).checked, ["a.go", "c.go"]);
  assert.deepEqual((await withEnv({ CGO_ENABLED: "0" }, () => runVet(module))).checked, ["a.go"]);
});
