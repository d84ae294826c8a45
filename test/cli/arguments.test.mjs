import assert from "node:assert/strict";
import path from "node:path";
import { test } from "node:test";
import { execa } from "execa";
import { CHECK_FLAGS } from "../../ts/cli/flags.ts";
import { RULES } from "../../ts/core/checks.ts";
import { check, cliPath, root, runCli } from "../support/cli.mjs";
import { goMod, makeFolder, makeModule, readFile, snapshot } from "../support/project.mjs";
import { correct, deadAssignment, unnamedResult } from "../support/samples.mjs";

const both = makeModule({ "dead.go": deadAssignment(), "save.go": unnamedResult() });
const DEAD = "dead.go:4 deadassign";
const NAMED = "save.go:5 namedresult";

test("exits 0 on correct code, 1 on findings, and 2 beside findings when a package is broken", async () => {
  assert.deepEqual((await check(makeModule({ "a.go": correct() }))).report, {
    version: 1,
    diagnostics: [],
    errors: [],
  });
  assert.equal((await runCli(makeModule({ "a.go": correct() }))).exitCode, 0);
  assert.equal((await runCli(both)).exitCode, 1);

  const dir = makeModule({ "dead.go": deadAssignment(), "bad/bad.go": 'package bad\n\nvar n int = "s"\n' });
  const { exitCode, stdout, stderr } = await runCli(dir, ["--format", "text"]);
  assert.equal(exitCode, 2);
  assert.match(stdout, /^dead\.go:4:2: .+ \(deadassign\)\n$/);
  assert.match(stderr, /^bad\/bad\.go:3:13: error: cannot use "s".*\n$/);
});

for (const [args, expected] of [
  [["--only", "deadassign"], [DEAD]],
  [
    ["--only", "deadassign,namedresult"],
    [DEAD, NAMED],
  ],
  [
    ["--only=deadassign", "--enable", "namedresult"],
    [DEAD, NAMED],
  ],
  [["--disable", "deadassign", "--disable", "namedresult"], []],
  [["-only", "namedresult", "-format=json"], [NAMED]],
  [["--exclude", "s*.go"], [DEAD]],
  [["--", "save.go"], [NAMED]],
]) {
  test(`reports what ${args.join(" ")} asks for`, async () =>
    assert.deepEqual((await check(both, args)).found, expected));
}

for (const [args, message] of [
  [["--formt", "json"], /unknown option "--formt"\. Did you mean "--format"\?/],
  [["--format", "jsno"], /unknown format "jsno"\. Did you mean "json"\?/],
  [["--timeout", "5m"], /unknown option "--timeout"\. See/],
  [["-v", "./..."], /no verbose mode.*--version/],
  [["--fix", "-v"], /no verbose mode/],
  [["./...", "--version"], /takes no targets/],
  [["run", "./..."], /"run" is no command.*Leave it out/],
  [["check", "."], /"check" is no command.*Leave it out/],
  [["version"], /Use --version/],
  [["explian"], /Did you mean "explain"\?/],
  [["-json", "./..."], /Use --format json/],
  [["--build-tags", "a"], /Use --tags/],
  [["--new-from-merge-base=main"], /BRANCH\.\.\.HEAD/],
  [["-flags"], /-vettool=\$\(govet-defer vettool\)/],
  [["--fmt"], /unknown option "--fmt"\. See/],
  [["-q"], /unknown option "-q"\. Use --quiet/],
  [["--no-colour"], /Did you mean "--no-color"\?/],
  [["init", "--fix"], /unknown option "--fix"\. See/],
  [["--report", "json"], /FORMAT=FILE/],
  [["--report", "xml=a"], /unknown format "xml"\. The choices/],
  [["--report", "json=a", "--report", "text=./a"], /twice/],
  [["--max-warnings", "many"], /whole number/],
  [["--minor", "warning"], /Did you mean "warn"\?/],
  [["completion", "csh"], /unknown shell/],
  [["--format"], /--format needs a value/],
  [["--only", "namedresults"], /unknown check "namedresults"\. Did you mean "namedresult"\?/],
  [["--only", ""], /at least one check/],
  [["--fix=yes"], /--fix takes no value/],
  [["--unsafe-fixes"], /needs --fix or --diff/],
  [["--shard", "2"], /--shard takes i\/n/],
  [["--shard", "0/2"], /i from 1 to n/],
  [["--shard", "3/2"], /i from 1 to n/],
  [["--platform", "windows"], /expected os\/arch/],
  [["--preset", "closur"], /Did you mean "closure"\?/],
  [["--preset", "wrap", "--template", "t"], /not both/],
  [["--template", "none.tmpl"], /none\.tmpl: no such file/],
  [["--config", "none.json"], /none\.json: no such file/],
  [["--update-baseline"], /--baseline FILE/],
  [["no/such/folder"], /no\/such\/folder/],
  [["explain", "deadasign"], /Did you mean "deadassign"\?/],
  [["vettool", "x"], /unexpected argument "x"/],
]) {
  test(`refuses ${args.join(" ")} in one line`, async () => {
    const before = snapshot(both);
    const { exitCode, stdout, stderr } = await runCli(both, args);
    assert.deepEqual({ exitCode, stdout }, { exitCode: 2, stdout: "" });
    assert.match(stderr, /^govet-defer: error: .+\n$/);
    assert.match(stderr, message);
    assert.deepEqual(snapshot(both), before);
  });
}

test("a folder with no Go code, a missing Go and a broken template each get one message", async () => {
  const broken = makeModule({ "save.go": unnamedResult(), "deferror.tmpl": '{{define "main"}}\n{{if}}{{end}}' });
  const before = snapshot(broken);
  for (const [result, message] of [
    [await runCli(makeFolder({ "a.txt": "" })), /no Go/],
    [await runCli(both, [], { env: { PATH: makeFolder() } }), /Go.*PATH/i],
    [await runCli(broken, ["--fix"]), /deferror\.tmpl:2/],
  ]) {
    assert.equal(result.exitCode, 2);
    assert.match(result.stderr, /^govet-defer: error: .+\n$/);
    assert.match(result.stderr, message);
  }
  assert.deepEqual(snapshot(broken), before);
});

test("--version prints the package's version, with or without other flags", async () => {
  const { version } = JSON.parse(readFile(root, "package.json"));
  for (const args of [["--version"], ["-v"], ["--no-color", "--version"]]) {
    assert.equal((await runCli(both, args)).stdout, `${version}\n`);
  }
});

test("--help and the manual name every flag", async () => {
  const { exitCode, stdout } = await runCli(both, ["--help"]);
  assert.equal(exitCode, 0);
  const manual = readFile(root, "docs/cli.md");
  for (const flag of Object.keys(CHECK_FLAGS)) {
    assert.match(stdout, new RegExp(`--${flag}\\b`));
    assert.match(manual, new RegExp(`--(no-)?${flag}\\b`));
  }
});

test("explain prints a check's text, and lists the checks, without Go", async () => {
  const options = { env: { PATH: makeFolder() } };
  const listed = (await runCli(both, ["explain"], options)).stdout.trimEnd().split("\n");
  assert.deepEqual(
    listed.map((line) => line.split(" ")[0]),
    RULES,
  );
  const { stdout } = await runCli(both, ["explain", "losterror"], options);
  assert.equal(stdout, readFile(root, path.join("go-analyzers", "passes", "losterror", "losterror.md")));
});

test("--help names the values of options, and each command has its own", async () => {
  assert.match((await runCli(both, ["--help"])).stdout, /--report FORMAT=FILE +Also/);
  for (const args of [
    ["init", "-h"],
    ["help", "init"],
    ["--help", "init"],
  ]) {
    assert.match((await runCli(both, args)).stdout, /^Usage: govet-defer init\n[\s\S]*-o, --output FILE/);
  }
});

test("a folder with a command's name is a target after another argument", async () => {
  const dir = makeModule({ "init/a.go": deadAssignment(), "completion/a.go": deadAssignment() });
  assert.deepEqual((await check(dir, ["init"])).found, ["init/a.go:4 deadassign"]);
  assert.equal((await runCli(dir, ["completion"])).exitCode, 1);
  assert.match((await runCli(dir, ["completion", "zsh"])).stdout, /^#compdef govet-defer[\s\S]*\|\| _files/);
});

test("a peer's command is a target where it is a folder or an import path", async () => {
  const folder = makeModule({ "run/a.go": deadAssignment() });
  assert.deepEqual((await check(folder, ["run"])).found, ["run/a.go:4 deadassign"]);
  const module = makeModule({ "go.mod": goMod("lint"), "a.go": deadAssignment() });
  assert.deepEqual((await check(module, ["lint"])).found, ["a.go:4 deadassign"]);
  assert.match((await runCli(module, ["version"], { env: { PATH: makeFolder() } })).stderr, /Use --version/);
});

test("bash completes commands, options and values", async () => {
  const script = `govet-defer() { "${process.execPath}" "${cliPath}" "$@"; }
    eval "$(govet-defer completion bash)"
    COMP_WORDS=(govet-defer "$@"); COMP_CWORD=$#
    _govet-defer_yargs_completions; echo "\${COMPREPLY[*]}"`;
  for (const [words, expected] of [
    [["ex"], "explain"],
    [["--max"], "--max-warnings"],
    [["--format", "j"], "json junit"],
    [["--only", "losterror,dea"], "losterror,deadassign"],
    [["--minor", "=", "w"], "warn"],
    [["explain", "wrapf"], "wrapformat"],
    [["init", "--f"], "--force"],
    [["--config", ""], ""],
  ]) {
    assert.equal((await execa("bash", ["-c", script, "-", ...words], { cwd: both })).stdout, expected);
  }
});
