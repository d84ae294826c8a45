// What a commit hook passes: any file that was staged.
import assert from "node:assert/strict";
import { test } from "node:test";
import { buildFor } from "../../ts/workspace/constraints.ts";
import { check, runCli } from "../support/cli.mjs";
import { goMod, makeFolder, readFile } from "../support/project.mjs";
import { correct, deadAssignment, unnamedResult } from "../support/samples.mjs";

const tagged = (constraint, source) => `//go:build ${constraint}\n\n${source}`;
const BROKEN = 'package m\n\nvar n int = "s"\n';

const repository = makeFolder({
  "README.md": "",
  "docs/snippet.go": BROKEN,
  "m/go.mod": goMod(),
  "m/a.go": correct(),
  "m/a_windows.go": deadAssignment(),
  "m/a_darwin_test.go": deadAssignment(),
  "m/e2e.go": tagged("e2e && !short", deadAssignment("m", "E2E")),
  "m/fix_plan9.go": unnamedResult(),
  "m/bad_netbsd.go": BROKEN,
  "m/typo_openbsd.go": "package m\n\nvar _ = nowhere\n",
  "m/cgo_freebsd.go": 'package m\n\nimport "C"\n\nfunc viaC() {}\n',
  "m/user_freebsd.go": "package m\n\nvar _ = viaC\n",
  "m/gen.go": tagged("ignore", deadAssignment("main")),
  "m/mage.go": tagged("mage", deadAssignment("main")),
  "m/tools.go": tagged("tools", 'package m\n\nimport _ "example.com/m/cmd"\n'),
  "m/cmd/main.go": "package main\n\nfunc main() {}\n",
  "m/_draft.go": BROKEN,
  "m/_examples/broken/a.go": BROKEN,
  "m/_examples/dead/a.go": deadAssignment(),
  "m/testdata/t.go": deadAssignment(),
  "m/other/vendor/v/v.go": deadAssignment(),
  "node_modules/flatted/f.go": BROKEN,
});

test("a named file is checked under the platform or tags that it needs", async () => {
  const { found, stderr } = await check(repository, [
    "README.md",
    "m/a.go",
    "m/a_windows.go",
    "m/a_darwin_test.go",
    "m/e2e.go",
  ]);
  assert.deepEqual(found, ["m/a_darwin_test.go:4 deadassign", "m/a_windows.go:4 deadassign", "m/e2e.go:6 deadassign"]);
  assert.equal(stderr, "");
  assert.equal((await runCli(repository, ["--fix", "m/fix_plan9.go"])).exitCode, 0);
  assert.match(readFile(repository, "m/fix_plan9.go"), /\(err error\)/);
  assert.deepEqual((await check(repository, ["m/_examples/dead/a.go"])).found, ["m/_examples/dead/a.go:4 deadassign"]);
});

for (const file of ["m/bad_netbsd.go", "m/typo_openbsd.go"]) {
  test(`a mistake in ${file} itself is an error`, async () => {
    const { exitCode, report } = await check(repository, [file]);
    assert.deepEqual([exitCode, report.errors.map((error) => error.file)], [2, [file]]);
  });
}

for (const file of [
  "docs/snippet.go",
  "m/cgo_freebsd.go",
  "m/user_freebsd.go",
  "m/gen.go",
  "m/mage.go",
  "m/tools.go",
  "m/_draft.go",
  "m/_examples/broken/a.go",
  "m/testdata/t.go",
  "m/other/vendor/v/v.go",
  "node_modules/flatted/f.go",
]) {
  test(`${file} is skipped with a note, alone and beside others`, async () => {
    for (const others of [[], ["m/a.go"]]) {
      const { exitCode, stdout, stderr } = await runCli(repository, ["--fix", file, ...others]);
      assert.deepEqual([exitCode, stdout], [0, "No findings.\n1 file was skipped.\n"], stderr);
      assert.ok(stderr.startsWith(`${file}: note: skipped: `), stderr);
    }
  });
}

const HOST = { GOOS: "linux", GOARCH: "amd64", CGO_ENABLED: "1", GOVERSION: "go1.26.0", flags: new Map() };

for (const [name, header, tags, expected] of [
  ["a_arm64.go", "", [], "linux/arm64"],
  ["a_windows_386_test.go", "", [], "windows/386"],
  ["a_wasm.pb.go", "", [], "js/wasm"],
  ["a.go", "\uFEFF//go:build !unix\r\n", [], "windows/amd64"],
  ["a.go", "/* Licence. */\n//go:build !cgo\n", [], "linux/arm64"],
  ["a.go", "//go:build (a || b) && !(linux && amd64) && go1.20\n", ["c"], "linux/arm64 c a"],
  ["a.go", "//go:build !e2e\n", ["e2e", "c"], "linux/amd64 c"],
  ["a.go", "// +build plan9,x js\n// +build !js\n", [], "plan9/amd64 x"],
  ["a_windows.go", "//go:build linux\n", [], undefined],
  ["a.go", "//go:build go1.99\n", [], undefined],
]) {
  test(`${name} with ${JSON.stringify(header)} needs ${expected ?? "no build"}`, () => {
    const choice = buildFor(name, `${header}\npackage m\n`, HOST, tags);
    assert.equal(choice && [choice.platform.name, ...choice.tags].join(" "), expected);
  });
}
