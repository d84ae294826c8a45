// Installs the project as its users do. The git and fresh-clone tests see what is committed, not the work tree.
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { execa } from "execa";
import { places, root } from "../support/cli.mjs";
import { commitAll, git } from "../support/git.mjs";
import { goMod, makeFolder, readFile, writeFiles } from "../support/project.mjs";
import { deadAssignment, unnamedResult } from "../support/samples.mjs";

// What `npm test` hands down would point the inner npm back at this checkout.
for (const name of Object.keys(process.env)) {
  if (/^(npm_(package|lifecycle|config_(local_)?prefix)|INIT_CWD|NODE_TEST_CONTEXT)/.test(name))
    delete process.env[name];
}

const tool = (name) => path.join(root, "node_modules", ".bin", name);
const GO_CODE = {
  "go/go.mod": goMod(),
  "go/save.go": unnamedResult(),
  "go/plain.go": "package m\n\nfunc F() (err error) {\n\treturn nil\n}\n",
};
const FOUND = ["go/plain.go:3 missingwrap", "go/save.go:5 namedresult"];

const packed = makeFolder();
const [{ filename, files }] = JSON.parse(
  (await execa("npm", ["pack", "--json", "--pack-destination", packed], { cwd: root })).stdout,
);
const tarball = path.join(packed, filename);

async function installed(program, ...args) {
  const dir = makeFolder({ "package.json": '{ "private": true }' });
  await execa(program, args, { cwd: dir });
  return dir;
}

/** Checks and fixes through npx. A preset makes the fix go through Go's template engine. */
async function checkAndFix(dir, env = {}) {
  writeFiles(dir, GO_CODE);
  const npx = (...args) =>
    execa("npx", ["--no", "--", "govet-defer", "--preset", "closure", ...args], { cwd: dir, env, reject: false });
  const checked = await npx("--format", "json");
  assert.equal(checked.exitCode, 1, checked.stderr);
  assert.deepEqual(places(JSON.parse(checked.stdout)), FOUND);
  const fixed = await npx("--fix");
  assert.equal(fixed.exitCode, 0, fixed.stderr);
  assert.match(readFile(dir, "go/plain.go"), /fmt\.Errorf/);
  assert.match((await npx("--format", "sarif")).stdout, /"id": "unusedignore"/);
}

test("the package holds the binaries and the Go sources, and no test data", () => {
  const names = files.map((file) => file.path);
  const prebuilt = `prebuilt/${process.platform}-${process.arch}`;
  for (const name of [
    `${prebuilt}/govet-defer-vettool`,
    `${prebuilt}/gosource.node`,
    "go-analyzers/go.sum",
    "schema.json",
  ]) {
    assert.ok(names.includes(name), name);
  }
  assert.deepEqual(
    names.filter((name) => /testdata|_test\.go$/.test(name) && !name.includes("/errdefer/")),
    [],
  );
});

test("npm finds no script to approve", async () => {
  const dir = makeFolder({ "package.json": '{ "private": true }' });
  const { all } = await execa("npm", ["install", "--offline", "--no-audit", tarball], { cwd: dir, all: true });
  assert.doesNotMatch(all, /script/);
});

for (const [manager, program] of [
  ["npm", "npm"],
  ["pnpm", tool("pnpm")],
]) {
  test(`works under ${manager} with scripts off, from npx, import and require, with types`, async () => {
    const dir = await installed(program, "install", "--ignore-scripts", tarball);
    await checkAndFix(dir);

    const use = 'analyze("go", { only: ["namedresult"] }).then((report) => console.log(report.diagnostics[0]?.check));';
    const typed = `import { analyze } from "govet-defer";\n${use}\n// @ts-expect-error\nanalyze(".", { tests: "no" });\n`;
    writeFiles(dir, {
      ...GO_CODE,
      "use.mjs": `import { analyze } from "govet-defer";\n${use}`,
      "use.cjs": `const { analyze } = require("govet-defer");\n${use}`,
      "typed.mts": typed,
      "typed.cts": typed,
    });
    const run = execa({ cwd: dir });
    // Node before 20.19 cannot require an ES module.
    const asOldNode = process.features.require_module ? ["--no-experimental-require-module"] : [];
    for (const script of ["use.mjs", "use.cjs"]) {
      assert.equal((await run(process.execPath, [...asOldNode, script])).stdout, "namedresult");
    }
    await run(tool("tsc"), ["--noEmit", "--strict", "--module", "node16", "typed.mts", "typed.cts"]);
    assert.match(
      (await run("npx", ["--no", "govet-defer", "init", "--helpers", "errs"], { cwd: path.join(dir, "go") })).stdout,
      /errs\//,
    );
  });
}

test("on a platform with no prebuilt binary, Go alone is enough and node_modules is not written", async () => {
  const dir = await installed("npm", "install", "--ignore-scripts", tarball);
  const modules = path.join(dir, "node_modules");
  fs.rmSync(path.join(modules, "govet-defer", "prebuilt"), { recursive: true });
  const state = () =>
    fs.readdirSync(modules, { recursive: true }).map((name) => [name, fs.statSync(path.join(modules, name)).mtimeMs]);
  const before = state();
  await checkAndFix(dir, { CC: "false", CXX: "false" });
  assert.deepEqual(state(), before);
});

test("the tour", async () => {
  const dir = await installed("npm", "install", "--ignore-scripts", tarball);
  const tour = [path.join(root, "test", "install", "tour.mjs"), path.join(dir, "node_modules", "govet-defer")];
  const { exitCode, all } = await execa(process.execPath, tour, { all: true, reject: false });
  assert.equal(exitCode, 0, all);
});

test("works under Yarn's Plug'n'Play, unpacked and from inside the archive", async () => {
  const yarnHome = await installed("npm", "install", "--ignore-scripts", "@yarnpkg/cli-dist@4.18.1");
  for (const unplugged of [undefined, false]) {
    const manifest = { private: true, dependenciesMeta: { "govet-defer": { unplugged } } };
    const dir = makeFolder({
      ...GO_CODE,
      "package.json": JSON.stringify(manifest),
      "tools/gd.tgz": fs.readFileSync(tarball),
    });
    const env = {
      YARN_ENABLE_NETWORK: "0",
      YARN_ENABLE_TELEMETRY: "0",
      YARN_GLOBAL_FOLDER: makeFolder(),
      GOPROXY: "off",
    };
    const yarn = (...args) => execa(path.join(yarnHome, "node_modules", ".bin", "yarn"), args, { cwd: dir, env });
    await yarn("add", "--dev", "govet-defer@file:./tools/gd.tgz");
    assert.equal(/\.zip\//.test((await yarn("bin", "govet-defer")).stdout), unplugged === false);
    await yarn("govet-defer", "--preset", "closure", "--fix", "--report", "sarif=r.sarif");
    assert.match(readFile(dir, "go/plain.go"), /fmt\.Errorf/);
    const use = 'require("govet-defer").analyze("go", { preset: "closure" }).then((r) => console.log(r.errors.length))';
    assert.equal((await yarn("node", "-e", use)).stdout, "0");
  }
});

test("the lint-staged recipe fixes a staged file, stops a bug, and passes old findings and what no build uses", async () => {
  const dir = await installed("npm", "install", "--ignore-scripts", tarball, "lint-staged@15.5.2");
  const [recipe] = /^\{ "lint-staged".*$/m.exec(readFile(root, "docs/recipes.md"));
  writeFiles(dir, { "package.json": recipe, ".gitignore": "node_modules\n", "go/go.mod": goMod() });
  writeFiles(dir, { "go/old.go": deadAssignment("m", "Old") });
  commitAll(dir);
  fs.writeFileSync(path.join(dir, ".git/hooks/pre-commit"), "#!/bin/sh\nexec npx --no -- lint-staged\n", {
    mode: 0o755,
  });
  const commit = (files) => {
    writeFiles(dir, files);
    commitAll(dir);
  };
  commit({ "go/save_windows.go": unnamedResult() });
  assert.match(git(dir, "show", "HEAD:go/save_windows.go"), /\(err error\)/);
  commit({ "go/old.go": `${deadAssignment("m", "Old")}\nvar added int\n` });
  commit({ "go/testdata/broken.go": "not Go" });
  assert.throws(() => commit({ "go/dead.go": deadAssignment() }), /deadassign/);
});

test("works when installed from a git URL", async () => {
  await checkAndFix(await installed("npm", "install", `git+${pathToFileURL(root).href}`));
});

test("npm start installs, builds and checks from a fresh clone, with the report alone on standard output", async () => {
  const dir = makeFolder(GO_CODE);
  git(dir, "clone", "--quiet", root, ".clone");
  const args = ["start", "--silent", "--prefix", ".clone", "--", "go", "--preset", "closure", "--format", "json"];
  const { exitCode, stdout, stderr } = await execa("npm", args, { cwd: dir, reject: false });
  assert.equal(exitCode, 1, stderr);
  assert.deepEqual(places(JSON.parse(stdout)), FOUND);
  assert.equal(git(path.join(dir, ".clone"), "status", "--porcelain"), "");
});
