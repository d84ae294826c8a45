// Files that are saved during a run. A script before a tool stands in for the editor, so that the moment is certain.
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { makeFolder, makeModule, writeFiles } from "../support/project.mjs";
import { correct, deadAssignment } from "../support/samples.mjs";
import { beforeGo, posix, wrapper } from "../support/wrappers.mjs";
import { importing, runVet, withEnv } from "./support.mjs";

const FOUND = ["m.go:4 deadassign"];

/** A line of shell that puts `content` into `file`, the first time that it runs. */
function savingOnce(file, content) {
  const next = path.join(makeFolder({ next: content }), "next");
  return `[ -f ${next} ] && mv ${next} ${file}`;
}

for (const compile of [false, true]) {
  test(`a file that gains an import after go list is checked with it, with compile ${compile}`, posix, async () => {
    const dir = makeModule({ "m.go": correct(), "lib/lib.go": correct("lib") });
    const save = savingOnce(path.join(dir, "m.go"), importing(deadAssignment(), "example.com/m/lib"));
    const { found, errors } = await withEnv(beforeGo(`[ $1 = vet ] && ${save}`), () => runVet(dir, { compile }));
    assert.deepEqual({ found, errors }, { found: FOUND, errors: [] });
  });

  test(
    `a file that is saved just before the vettool, and put back, keeps its findings, with compile ${compile}`,
    posix,
    async () => {
      const dir = makeModule({ "m.go": deadAssignment() });
      const toolexec = wrapper(`case "$*" in *.cfg) ${savingOnce(path.join(dir, "m.go"), correct())};; esac`);
      await withEnv({ GOFLAGS: `-toolexec=${toolexec}` }, async () => {
        const { found, errors } = await runVet(dir, { compile });
        assert.deepEqual({ found, errors }, { found: [], errors: [] });
        writeFiles(dir, { "m.go": deadAssignment() });
        assert.deepEqual((await runVet(dir, { compile })).found, FOUND);
      });
    },
  );
}

test("a file that can be read only once by the vettool is checked as it was hashed", posix, async () => {
  const dir = makeModule({ "m.go": deadAssignment() });
  const [file, spare] = [path.join(dir, "m.go"), makeFolder({ first: deadAssignment(), later: correct() })];
  // The first reader gets the old content through a pipe, which is replaced before that read ends.
  const swap = `{ cat ${spare}/first; mv ${spare}/later ${file}; } > ${file}`;
  const script = `case "$*" in *.cfg) [ -f ${spare}/later ] && rm ${file} && mkfifo ${file} && { ${swap} & };; esac`;
  await withEnv({ GOFLAGS: `-toolexec=${wrapper(script)}` }, async () => {
    assert.deepEqual((await runVet(dir)).found, FOUND);
    assert.deepEqual((await runVet(dir)).found, []);
  });
});

test("a file that is half written when Go lists it is not blamed", posix, async () => {
  const dir = makeModule({ "m.go": "packa", "lib/lib.go": correct("lib") });
  await sleep(100);
  const save = savingOnce(path.join(dir, "m.go"), deadAssignment());
  const { found, errors } = await withEnv(beforeGo(`[ $1 = vet ] && ${save}`), () => runVet(dir));
  assert.deepEqual({ found, errors }, { found: FOUND, errors: [] });
});

test("a file that is renamed is checked under its new name", posix, async () => {
  const dir = makeModule({ "old.go": deadAssignment() });
  await sleep(100);
  const rename = `[ $1 = vet ] && [ -f ${dir}/old.go ] && mv ${dir}/old.go ${dir}/m.go`;
  const { found, errors } = await withEnv(beforeGo(rename), () => runVet(dir));
  assert.deepEqual({ found, errors }, { found: FOUND, errors: [] });
});

test("a file that keeps changing is named, and does not look clean", posix, async () => {
  const dir = makeModule({ "m.go": correct() });
  const { errors, lost } = await withEnv(beforeGo(`[ $1 = vet ] && echo // >> ${dir}/m.go`), () => runVet(dir));
  assert.deepEqual(lost, ["m.go"]);
  assert.deepEqual([errors.length, errors[0].file], [1, path.join(dir, "m.go")]);
  assert.match(errors[0].message, /changed each time/);
});

test("an error is reported though other files come and go beside it", posix, async () => {
  const dir = makeModule({ "m.go": "package m\n\nvar n int = nil\n" });
  const { failed } = await withEnv(beforeGo(`touch ${dir}/log.$$`), () => runVet(dir));
  assert.deepEqual(failed, ["m.go:3"]);
});

test("what cgo made of a header that was saved meanwhile is not kept", posix, async () => {
  const source = 'package m\n\n// #include "size.h"\nimport "C"\n\nvar _ [2]byte = [C.SIZE]byte{}\n';
  const dir = makeModule({ "m.go": source, "size.h": "#define SIZE 2\n" });
  const save = savingOnce(path.join(dir, "size.h"), "#define SIZE 3\n");
  await sleep(100);
  await withEnv({ CC: wrapper(`case " $* " in *" -M "*) ${save};; esac`, "cc") }, async () => {
    await runVet(dir);
    assert.equal(fs.readFileSync(path.join(dir, "size.h"), "utf8"), "#define SIZE 3\n");
    assert.match((await runVet(dir)).errors[0].message, /cannot use/);
  });
});
