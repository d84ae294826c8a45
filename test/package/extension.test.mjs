import assert from "node:assert/strict";
import path from "node:path";
import { test } from "node:test";
import { projectsInstallation } from "../../ts/vscode/installation.ts";
import { makeFolder } from "../support/project.mjs";

const installed = (folder, version) => ({
  [`${folder}/node_modules/govet-defer/package.json`]: JSON.stringify({ version, bin: { "govet-defer": "cli.js" } }),
});

function versionFor(files, workspace, file) {
  const top = makeFolder(files);
  return projectsInstallation(path.join(top, file), path.join(top, workspace))?.version;
}

test("the extension takes the nearest installed copy in the file's repository", () => {
  const files = { "repo/.git/HEAD": "", ...installed("repo", "1.0.0"), ...installed("repo/api", "2.0.0") };
  assert.equal(versionFor(files, "repo", "repo/api/sub/a.go"), "2.0.0");
  assert.equal(versionFor(files, "repo/web", "repo/web/a.go"), "1.0.0");
});

test("it takes none from above the repository, nor from above a workspace that is in none", () => {
  assert.equal(versionFor({ "repo/.git/HEAD": "", ...installed(".", "1.0.0") }, "repo", "repo/a.go"), undefined);
  assert.equal(versionFor(installed(".", "1.0.0"), "plain", "plain/a.go"), undefined);
  assert.equal(versionFor(installed("plain", "1.0.0"), "plain", "plain/sub/a.go"), "1.0.0");
});

test("a damaged copy is named", () => {
  const files = { "node_modules/govet-defer/package.json": "{" };
  assert.throws(() => versionFor(files, ".", "a.go"), /package\.json is damaged/);
});
