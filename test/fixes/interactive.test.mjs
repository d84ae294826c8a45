// --fix --interactive, in a real terminal that script(1) provides.
import assert from "node:assert/strict";
import fs from "node:fs";
import { test } from "node:test";
import { stripVTControlCharacters } from "node:util";
import { execa } from "execa";
import { check, cliPath, runCli } from "../support/cli.mjs";
import { makeModule, readFile, writeFiles } from "../support/project.mjs";
import { tool } from "./support.mjs";

const skip = process.platform !== "linux" || !fs.existsSync("/usr/bin/script");

const undoing = (name) => `
func ${name}(step func() error, undo func()) error {
	var err error
	defer func() {
		if err != nil {
			undo()
		}
	}()
	return step()
}
`;

const SAFE =
  "\nfunc Safe(step, stop func() error) (err error) {\n\tdefer func() { err = stop() }()\n\treturn step()\n}\n";
const SOURCE = `package m\n${["A", "B", "C"].map(undoing).join("")}${SAFE}`;
const named = (name) => `func ${name}(step func() error, undo func()) (err error)`;

/** Types each answer once it is asked for. One that is a function is called, and gives the keys. */
async function converse(dir, answers) {
  const command = `exec '${process.execPath}' '${cliPath}' --fix --interactive`;
  const run = execa("script", ["-qec", command, "/dev/null"], { cwd: dir, reject: false, env: { TERM: "xterm" } });
  let screen = "";
  run.stdout.on("data", (data) => {
    screen += data;
    if (!stripVTControlCharacters(screen).endsWith("? ")) return;
    const answer = answers.shift() ?? "\x04";
    run.stdin.write(typeof answer === "function" ? answer() : answer);
  });
  const { exitCode } = await run;
  assert.deepEqual(answers, [], screen);
  return { exitCode, screen, text: readFile(dir, "a.go") };
}

test("it applies the safe fixes, then applies, skips and ignores as it is told", { skip }, async () => {
  const dir = makeModule({ "a.go": SOURCE });
  const { exitCode, screen, text } = await converse(dir, ["n\n", "what\n", "y\n", "i\n", "undo is optional\n"]);
  assert.match(screen, /undo depends on err, and may start or stop running at the return on line/);
  assert.ok(screen.includes(`\x1b[32m+${named("A")}`) && screen.includes("q - quit"), screen);
  assert.deepEqual(screen.match(/\(\d\/\d\)/g), ["(1/3)", "(2/3)", "(2/3)", "(3/3)"]);
  assert.deepEqual(
    ["A", "B", "C"].filter((name) => text.includes(named(name))),
    ["B"],
  );
  assert.ok(text.includes("\t//govet-defer:ignore staleerror undo is optional\n\tdefer") && text.includes("stopErr"));
  assert.equal(exitCode, 1);
  assert.equal((await check(dir)).found.length, 1);
  await tool(dir, "go", "vet", ".");
});

for (const [how, keys, code] of [
  ["quitting", "q\n", 1],
  ["the end of the input", "\x04", 1],
  ["Ctrl-C", "\x03", 130],
]) {
  test(`${how} keeps what was accepted`, { skip }, async () => {
    const dir = makeModule({ "a.go": SOURCE });
    const { exitCode, text } = await converse(dir, ["y\n", keys]);
    assert.deepEqual([exitCode, text.includes(named("A")), text.includes(named("B"))], [code, true, false]);
    assert.deepEqual(fs.readdirSync(dir).sort(), ["a.go", "go.mod"]);
    await tool(dir, "go", "vet", ".");
  });
}

for (const keys of [["y\n"], ["i\n", "why\n"]]) {
  test(`a file that is saved during the question is left alone, on ${keys[0].trim()}`, { skip }, async () => {
    const dir = makeModule({ "a.go": `package m\n${undoing("A")}` });
    const saved = `package m\n\n// Saved.${undoing("A")}`;
    const saveFirst = () => {
      writeFiles(dir, { "a.go": saved });
      return keys[0];
    };
    const { screen, text } = await converse(dir, [saveFirst, ...keys.slice(1)]);
    assert.match(screen, /has changed/);
    assert.equal(text, saved);
  });
}

test("without a terminal or without --fix it is a usage error, and changes nothing", async () => {
  const dir = makeModule({ "a.go": SOURCE });
  for (const [flags, message] of [
    [["--fix"], /needs a terminal/],
    [[], /needs --fix/],
    [["--fix", "--unsafe-fixes"], /needs --fix, without/],
    [["--fix", "--diff"], /needs --fix, without/],
  ]) {
    const { exitCode, stderr } = await runCli(dir, ["--interactive", ...flags]);
    assert.equal(exitCode, 2);
    assert.match(stderr, message);
  }
  assert.equal(readFile(dir, "a.go"), SOURCE);
});
