import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { goMod, makeFolder, makeModule, writeFiles } from "../support/project.mjs";
import { correct, deadAssignment } from "../support/samples.mjs";
import { importing, remember, runVet, withEnv } from "./support.mjs";

const using = (preamble, name = "m") =>
  `package ${name}\n\n/*\n${preamble}\n*/\nimport "C"\n\nvar Size [C.SIZE]byte\n\nvar _ [2]byte = Size\n`;
const FOUND = ["dead.go:4 deadassign"];

for (const [where, header, preamble] of [
  ["beside the package", "size.h", '#include "size.h"'],
  ["in another folder", "my include/size.h", `#cgo CFLAGS: "-I\${SRCDIR}/my include"\n#include <size.h>`],
]) {
  test(`an edit to a header ${where} is seen`, async () => {
    const dir = makeModule({ "m.go": using(preamble), "dead.go": deadAssignment(), [header]: "#define SIZE 2\n" });
    assert.deepEqual(await remember(dir), FOUND);
    writeFiles(dir, { [header]: "#define SIZE 3\n" });
    assert.match((await runVet(dir)).errors[0].message, /cannot use Size/);
  });
}

const twoFolders = `#cgo CFLAGS: -I\${SRCDIR}/first -I\${SRCDIR}/second`;
for (const [where, preamble, files, hiding] of [
  [
    "an earlier -I folder",
    "#include <size.h>",
    { "first/other.h": "", "second/size.h": "#define SIZE 2\n" },
    "first/size.h",
  ],
  ["an -I folder that was not there", "#include <size.h>", { "second/size.h": "#define SIZE 2\n" }, "first/size.h"],
  [
    "a folder below one",
    "#include <a/size.h>",
    { "first/a/other.h": "", "second/a/size.h": "#define SIZE 2\n" },
    "first/a/size.h",
  ],
  [
    "the folder of the header that includes it",
    '#include "own/all.h"',
    { "own/all.h": '#include "size.h"\n', "second/size.h": "#define SIZE 2\n" },
    "own/size.h",
  ],
  ["an -I folder, ahead of the package's own", '#include "size.h"', { "size.h": "#define SIZE 2\n" }, "second/size.h"],
]) {
  test(`a new header in ${where} hides the one that was read`, async () => {
    const dir = makeModule({ "m.go": using(`${twoFolders}\n${preamble}`), "dead.go": deadAssignment(), ...files });
    assert.deepEqual(await remember(dir), FOUND);
    writeFiles(dir, { [hiding]: "#define SIZE 3\n" });
    assert.match((await runVet(dir)).errors[0].message, /cannot use Size/);
    writeFiles(dir, { [hiding]: "#define SIZE (1 + 1)\n" });
    assert.deepEqual((await runVet(dir)).found, FOUND);
  });
}

test("the C flags come in Go's order", async () => {
  const order = ["CGO_CPPFLAGS", "cppflags", "pkgconfig", "CGO_CFLAGS", "cflags"];
  const preamble = `#cgo CFLAGS: -I\${SRCDIR}/cflags\n#cgo pkg-config: size\n#cgo CPPFLAGS: -I\${SRCDIR}/cppflags\n#include <size.h>`;
  const dir = makeModule({ "m.go": using(preamble), "dead.go": deadAssignment() });
  writeFiles(dir, { "size.pc": `Name: size\nDescription: size\nVersion: 1\nCflags: -I${dir}/pkgconfig\n` });
  for (const folder of order) writeFiles(dir, { [`${folder}/size.h`]: "#define SIZE 3\n" });
  const env = { PKG_CONFIG_PATH: dir, CGO_CPPFLAGS: `-I${dir}/CGO_CPPFLAGS`, CGO_CFLAGS: `-I${dir}/CGO_CFLAGS` };
  for (const folder of order) {
    writeFiles(dir, { [`${folder}/size.h`]: "#define SIZE 2\n" });
    assert.deepEqual((await withEnv(env, () => runVet(dir))).found, FOUND, folder);
    fs.rmSync(path.join(dir, folder, "size.h"));
  }
});

test("a change of the C flags in the environment is seen", async () => {
  const dir = makeModule({ "m.go": using(""), "dead.go": deadAssignment() });
  assert.deepEqual(await withEnv({ CGO_CFLAGS: "-DSIZE=2" }, () => remember(dir)), FOUND);
  assert.equal((await withEnv({ CGO_CFLAGS: "-DSIZE=3" }, () => runVet(dir))).errors.length, 1);
});

test("the C flags that go env -w has stored are used, unless the environment has others", async () => {
  const dir = makeModule({ "m.go": using(""), "dead.go": deadAssignment() });
  const GOENV = path.join(makeFolder({ env: "CGO_CPPFLAGS=-DSIZE=2\n" }), "env");
  assert.deepEqual((await withEnv({ GOENV }, () => runVet(dir))).found, FOUND);
  assert.equal((await withEnv({ GOENV, CGO_CPPFLAGS: "-DSIZE=3" }, () => runVet(dir))).errors.length, 1);
});

test("pkg-config gives its flags, and a change to them is seen", async () => {
  const description = (size) => ({ "size.pc": `Name: size\nDescription: size\nVersion: 1\nCflags: -DSIZE=${size}\n` });
  const PKG_CONFIG_PATH = makeFolder(description(2));
  const dir = makeModule({ "m.go": using("#cgo pkg-config: size"), "dead.go": deadAssignment() });
  await withEnv({ PKG_CONFIG_PATH }, async () => {
    for (const _ of [1, 2]) assert.deepEqual((await runVet(dir)).found, FOUND);
    writeFiles(PKG_CONFIG_PATH, description(3));
    assert.equal((await runVet(dir)).errors.length, 1);
  });
});

test("a vendored package has its real C types, and a missing header is named", async () => {
  const dir = makeModule({
    "go.mod": `${goMod()}require example.com/dep v1.0.0\n`,
    "vendor/modules.txt": "# example.com/dep v1.0.0\n## explicit; go 1.22\nexample.com/dep\n",
    "vendor/example.com/dep/dep.go": using('#include "size.h"', "dep"),
    "vendor/example.com/dep/size.h": "#define SIZE 2\n",
    "m.go": 'package m\n\nimport "example.com/dep"\n\nvar _ [2]byte = dep.Size\n',
    "dead.go": deadAssignment(),
  });
  assert.deepEqual(await remember(dir), FOUND);
  fs.rmSync(path.join(dir, "vendor/example.com/dep/size.h"));
  const { errors, failed } = await runVet(dir);
  assert.deepEqual(failed, ["vendor/example.com/dep/dep.go:4"]);
  assert.match(errors[0].message, /size\.h/);
});

test("a C flag that is not known to be harmless is left to the go command", async () => {
  const withFlag = (flag) =>
    makeModule({ "m.go": using(`#cgo CFLAGS: -DSIZE=2 ${flag}`), "dead.go": deadAssignment() });
  assert.deepEqual((await runVet(withFlag("-fno-lto"))).found, FOUND);
  assert.match((await runVet(withFlag("-fplugin=none.so"))).errors[0].message, /invalid flag in #cgo CFLAGS/);
});

test("an overlay of a cgo file is checked in its place", async () => {
  const dir = makeModule({ "m.go": importing(correct(), "C") });
  const text = `${deadAssignment().replace("\n", '; import "C"\n')}\nvar _ C.int\n`;
  const { found, errors } = await runVet(dir, { overlay: new Map([[path.join(dir, "m.go"), Buffer.from(text)]]) });
  assert.deepEqual({ found, errors }, { found: ["m.go:4 deadassign"], errors: [] });
});
