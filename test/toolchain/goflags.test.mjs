import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { runGo } from "../../ts/toolchain/index.ts";
import { goMod, makeFolder, makeModule, readFile, snapshot } from "../support/project.mjs";
import { correct, deadAssignment } from "../support/samples.mjs";
import { importing, OLDEST_GO, runVet, withEnv } from "../vet/support.mjs";

const FOUND = { found: ["m.go:4 deadassign"], errors: [] };
const outcome = async (dir, env) => {
  const { found, errors } = await withEnv(env, () => runVet(dir));
  return { found, errors };
};

/** Go would add a requirement to this go.mod. */
const untidy = () =>
  makeModule({
    "go.mod": `${goMod()}replace example.com/dep => ./_dep\n`,
    "m.go": importing(deadAssignment(), "example.com/dep"),
    "_dep/go.mod": goMod("example.com/dep"),
    "_dep/dep.go": correct("dep"),
  });

for (const GOTOOLCHAIN of ["local", OLDEST_GO]) {
  test(`-mod=mod is honoured, yet go.mod stays as it is, under ${GOTOOLCHAIN}`, async () => {
    const dir = untidy();
    const before = snapshot(dir);
    // A Go that is not here yet can be fetched only while the proxy is on.
    await withEnv({ GOTOOLCHAIN }, () => runGo(["version"], { cwd: dir }));
    const env = { GOFLAGS: "-mod=mod", GOPROXY: "off", GOTOOLCHAIN };
    assert.deepEqual(await outcome(dir, env), FOUND);
    assert.match(await withEnv(env, () => runGo(["list", "-deps"], { cwd: dir })), /example\.com\/dep/);
    assert.deepEqual(snapshot(dir), before);
  });
}

test("without -mod=mod, a go.mod that needs an update is an error and stays as it is", async () => {
  const dir = untidy();
  const before = snapshot(dir);
  assert.match((await runVet(dir)).errors[0].message, /example\.com\/dep/);
  assert.deepEqual(snapshot(dir), before);
});

test("-mod chooses between the vendor folder and the module", async () => {
  const dir = makeModule({
    "go.mod": `${goMod()}require example.com/dep v1.0.0\nreplace example.com/dep v1.0.0 => ./_dep\n`,
    "m.go": `${deadAssignment().replace("\n", '; import "example.com/dep"\n')}\nvar _ = dep.Vendored\n`,
    "_dep/go.mod": goMod("example.com/dep"),
    "_dep/dep.go": correct("dep"),
    "vendor/modules.txt": "# example.com/dep v1.0.0 => ./_dep\n## explicit; go 1.22\nexample.com/dep\n",
    "vendor/example.com/dep/dep.go": correct("dep", "Vendored"),
  });
  assert.deepEqual(await outcome(dir, { GOFLAGS: "-mod=vendor" }), FOUND);
  assert.match((await outcome(dir, { GOFLAGS: "-mod=mod" })).errors[0].message, /undefined: dep\.Vendored/);
});

test("the user's -toolexec wraps the tools that are run", { skip: process.platform === "win32" }, async () => {
  const tools = makeFolder();
  const script = path.join(tools, "my wrapper.sh");
  fs.writeFileSync(script, `#!/bin/sh\nlog=$1; shift; echo "$*" >> "$log"; exec "$@"\n`, { mode: 0o755 });
  const GOFLAGS = `'-toolexec="${script}" ${path.join(tools, "log")}'`;
  assert.deepEqual(await outcome(makeModule({ "m.go": deadAssignment() }), { GOFLAGS }), FOUND);
  assert.match(readFile(tools, "log"), /govet-defer-vettool .*vet\.cfg/);
});

test("the user's -overlay is checked", async () => {
  const dir = makeModule({ "m.go": correct() });
  const other = makeFolder({ "new.go": deadAssignment() });
  const overlay = path.join(other, "overlay.json");
  fs.writeFileSync(overlay, JSON.stringify({ Replace: { "m.go": path.join(other, "new.go") } }));
  assert.deepEqual(await outcome(dir, { GOFLAGS: `-overlay=${overlay}` }), FOUND);
});

for (const GOFLAGS of ["-x -v -n -work", "-json -a -p=1", "-cover -count=1 -ldflags=-s", "-vettool=/nowhere", "-fix"]) {
  test(`GOFLAGS=${GOFLAGS} changes nothing`, async () => {
    const dir = makeModule({ "m.go": importing(deadAssignment(), "example.com/m/a"), "a/a.go": correct("a") });
    assert.deepEqual(await outcome(dir, { GOFLAGS }), FOUND);
  });
}

test("GOFLAGS is also read from Go's settings file", async () => {
  const dir = makeModule({ "m.go": `//go:build e2e\n${deadAssignment().replace("\n\n", "\n")}` });
  const GOENV = path.join(makeFolder({ env: "GOFLAGS=-tags=e2e\n" }), "env");
  assert.deepEqual(await outcome(dir, { GOENV, GOFLAGS: "" }), FOUND);
});

test("a malformed GOFLAGS is an error in Go's words", async () => {
  const { errors } = await outcome(makeModule({ "m.go": correct() }), { GOFLAGS: "-no-such-flag" });
  assert.match(errors[0].message, /GOFLAGS.*no-such-flag/);
});
