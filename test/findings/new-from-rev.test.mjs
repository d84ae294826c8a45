import assert from "node:assert/strict";
import path from "node:path";
import { test } from "node:test";
import { analyze } from "../../dist/index.js";
import { check, places } from "../support/cli.mjs";
import { commitAll, git } from "../support/git.mjs";
import { makeModule, writeFiles } from "../support/project.mjs";
import { deadAssignment, sound, unnamedResult } from "../support/samples.mjs";

const since = async (dir, newFromRev = "HEAD") => places(await analyze(dir, { newFromRev }));

test("keeps committed, changed and untracked findings, and not those that only moved", async () => {
  const dir = commitAll(
    makeModule({
      "moved.go": deadAssignment("m", "A"),
      "renamed.go": deadAssignment("m", "B"),
      "sub/größe x.go": sound("sub"),
    }),
  );
  for (const setting of ["diff.noprefix", "diff.relative", "diff.mnemonicPrefix"]) git(dir, "config", setting, "true");
  git(dir, "config", "color.ui", "always");
  git(dir, "mv", "renamed.go", "new-name.go");
  writeFiles(dir, { "committed.go": deadAssignment("m", "C") });
  commitAll(dir);
  writeFiles(dir, {
    "moved.go": `/*\n++ b/new-name.go\n*/\n${deadAssignment("m", "A")}`.replaceAll("\n", "\r\n"),
    "sub/größe x.go": deadAssignment("sub"),
    "untracked.go": deadAssignment("m", "D"),
  });
  const { found } = await check(dir, ["--new-from-rev", "HEAD~1"]);
  assert.deepEqual(found, ["committed.go:4 deadassign", "sub/größe x.go:4 deadassign", "untracked.go:4 deadassign"]);
  assert.deepEqual(await since(path.join(dir, "sub")), ["größe x.go:4 deadassign"]);
});

test("keeps a finding that a change to a related place caused", async () => {
  const dir = commitAll(makeModule({ "a.go": unnamedResult().replace(") error {", ") (result error) {") }));
  assert.deepEqual(await since(dir), []);
  writeFiles(dir, { "a.go": unnamedResult() });
  assert.deepEqual(await since(dir), ["a.go:5 namedresult"]);
});

test("keeps a finding that a deletion caused", async () => {
  const checked = deadAssignment().replace("\terr = next()", "\tif err != nil {\n\t\treturn err\n\t}\n$&");
  const dir = commitAll(makeModule({ "a.go": checked }));
  writeFiles(dir, { "a.go": deadAssignment() });
  assert.deepEqual(await since(dir), ["a.go:4 deadassign"]);
});

test("fails on an unknown revision, and outside a repository", async () => {
  const dir = makeModule({ "a.go": deadAssignment() });
  await assert.rejects(since(dir), { code: "GIT_FAILED", message: /not in a git repository/ });
  commitAll(dir);
  for (const revision of ["nowhere", "--cached"]) {
    await assert.rejects(since(dir, revision), { code: "GIT_FAILED", message: /no such revision/ });
  }
});
