import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { before, test } from "node:test";
import { execa } from "execa";
import { check } from "../support/cli.mjs";
import { makeFolder, makeModule, writeFiles } from "../support/project.mjs";
import { deadAssignment } from "../support/samples.mjs";

const packages = (count, body) =>
  Object.fromEntries(Array.from({ length: count }, (_, i) => [`p${i}/p.go`, `package p\n\n${body}\n`]));
const FAULTY = { "p0/p.go": deadAssignment("p") };

const dir = makeModule({ ...packages(110, "func F() {}"), ...FAULTY });
const GOCACHE = makeFolder();
before(() => execa("go", ["build", "./..."], { cwd: dir, env: { GOCACHE } }));

/** Plain go vet leaves our build cache empty. */
async function compiles(args, env = {}) {
  const all = { GOCACHE, GOVET_DEFER_CACHE: makeFolder(), ...env };
  assert.deepEqual((await check(dir, args, { env: all })).found, ["p0/p.go:4 deadassign"]);
  const ours = fs.readdirSync(path.join(all.GOVET_DEFER_CACHE, "go-build"), { recursive: true });
  return !ours.some((name) => name.endsWith("-a"));
}

test("a first run uses plain go vet where Go has compiled the code, unless it is told not to", async () => {
  assert.equal(await compiles([]), true);
  assert.equal(await compiles(["--no-compile"]), false);
});

test("it does not where Go's cache is empty, or the run is small", async () => {
  assert.equal(await compiles([], { GOCACHE: makeFolder() }), false);
  assert.equal(await compiles(["p0", "p1"]), false);
});

test("it does not once our own cache is in use", async () => {
  const env = { GOVET_DEFER_CACHE: makeFolder() };
  await compiles(["p0"], env);
  const entries = () => fs.readdirSync(path.join(env.GOVET_DEFER_CACHE, "go-build"), { recursive: true }).length;
  const few = entries();
  await compiles([], env);
  assert.ok(entries() > few + 100);
});

test("it does not where much has changed since the build", async () => {
  writeFiles(dir, { ...packages(10, "func G() {}"), ...FAULTY });
  assert.equal(await compiles([]), false);
});
