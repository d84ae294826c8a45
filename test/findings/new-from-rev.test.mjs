import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { analyze } from "../../dist/index.js";
import { check, places } from "../support/cli.mjs";
import { commitAll, git } from "../support/git.mjs";
import { makeFolder, makeModule, writeFiles } from "../support/project.mjs";
import { correct, deadAssignment, unnamedResult } from "../support/samples.mjs";

const since = async (dir, newFromRev = "HEAD") => places(await analyze(dir, { newFromRev }));

test("keeps committed, changed and untracked findings, and not those that only moved", async () => {
  const dir = commitAll(
    makeModule({
      "moved.go": deadAssignment("m", "A"),
      "renamed.go": deadAssignment("m", "B"),
      "sub/größe x.go": correct("sub"),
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

test("three dots take the merge base, so what the other branch has fixed since is not new", async () => {
  const dir = commitAll(makeModule({ "old.go": deadAssignment("m", "Old") }));
  git(dir, "checkout", "--quiet", "-b", "trunk");
  git(dir, "branch", "topic");
  writeFiles(dir, { "old.go": correct() });
  commitAll(dir);
  git(dir, "checkout", "--quiet", "topic");
  writeFiles(dir, { "new.go": deadAssignment("m", "New") });
  commitAll(dir);
  assert.deepEqual(await since(dir, "trunk"), ["new.go:4 deadassign", "old.go:4 deadassign"]);
  for (const range of ["trunk...HEAD", "trunk...", "...trunk"]) {
    assert.deepEqual(await since(dir, range), ["new.go:4 deadassign"]);
  }
  await assert.rejects(since(dir, "trunk..HEAD"), { code: "GIT_FAILED", message: /write trunk\.\.\.HEAD/ });
  await assert.rejects(since(dir, "nowhere...HEAD"), { code: "GIT_FAILED", message: /no such revision as nowhere/ });
  git(dir, "checkout", "--quiet", "--orphan", "apart");
  commitAll(dir);
  await assert.rejects(since(dir, "trunk...HEAD"), { code: "GIT_FAILED", message: /no merge base/ });
});

const LONG = `package m

func Run(step func() error, note func()) error {
	err := step()
	note()
	if err != nil { return err }
	note() // last
	err = step()
	return err
}
`;
const without = (text, part) => text.replace(new RegExp(`.*${part}.*\\n`), "");

test("tells a deletion further down that caused a finding from one that did not", async () => {
  const dir = commitAll(makeModule({ "a.go": LONG, "b.go": correct() }));
  const buggy = without(LONG, "if err");
  writeFiles(dir, { "a.go": buggy });
  assert.deepEqual(await since(dir), ["a.go:4 deadassign"]);
  commitAll(dir);
  // The older code compiles only with the moved function back in its place.
  git(dir, "rm", "--quiet", "b.go");
  writeFiles(dir, { "a.go": `// Moved.\n${without(buggy, "last")}${correct().replace("package m", "")}` });
  assert.deepEqual(await since(dir), []);
});

test("keeps a finding whose ignore comment was deleted", async () => {
  const dir = commitAll(makeModule({ "a.go": `//govet-defer:ignore deadassign known\n${deadAssignment()}` }));
  writeFiles(dir, { "a.go": deadAssignment() });
  assert.deepEqual(await since(dir), ["a.go:4 deadassign"]);
});

test("where the older code does not compile, a deletion in the finding's function counts", async () => {
  const old = deadAssignment().replace("package m", "");
  const dir = commitAll(makeModule({ "a.go": `package m${old}${LONG.replace("package m", "")}var _ = gone\n` }));
  writeFiles(dir, { "a.go": `package m${old}${without(LONG, "if err").replace("package m", "")}` });
  assert.deepEqual(await since(dir), ["a.go:11 deadassign"]);
});

test("before the first commit, everything is new since HEAD", async () => {
  const dir = makeModule({ "a.go": deadAssignment() });
  git(dir, "init", "--quiet");
  git(dir, "add", ".");
  assert.deepEqual(await since(dir), ["a.go:4 deadassign"]);
});

test("works from a subfolder under a hook's variables, and where only they name the repository", async () => {
  const main = commitAll(makeModule({ "sub/a.go": deadAssignment("sub") }));
  const linked = makeFolder();
  git(main, "worktree", "add", "--quiet", linked);
  writeFiles(linked, { "sub/b.go": deadAssignment("sub", "New") });
  const GIT_DIR = git(linked, "rev-parse", "--absolute-git-dir");
  const found = async (env) => (await check(path.join(linked, "sub"), ["--new-from-rev", "HEAD"], { env })).found;
  assert.deepEqual(await found({ GIT_DIR, GIT_INDEX_FILE: `${GIT_DIR}/index` }), ["b.go:4 deadassign"]);
  assert.deepEqual(await found({ GIT_DIR, GIT_WORK_TREE: "." }), ["b.go:4 deadassign"]);
  fs.rmSync(path.join(linked, ".git"));
  assert.deepEqual(await found({ GIT_DIR, GIT_WORK_TREE: linked }), ["b.go:4 deadassign"]);
});
