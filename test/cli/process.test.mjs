import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import { test } from "node:test";
import { execa } from "execa";
import { cliPath, runCli } from "../support/cli.mjs";
import { makeModule } from "../support/project.mjs";
import { correct, deadAssignment } from "../support/samples.mjs";
import { stallingTool } from "../support/stalling-tool.mjs";

const linuxOnly = { skip: process.platform !== "linux" && "needs /dev/full and util-linux" };
const ESCAPE = "\x1b[";

test("a closed pipe ends the run quietly, with the exit code of its findings", async () => {
  const child = spawn(process.execPath, [cliPath], { cwd: makeModule({ "a.go": deadAssignment() }) });
  child.stdout.destroy();
  const [stderr, [exitCode]] = await Promise.all([child.stderr.toArray(), once(child, "exit")]);
  assert.deepEqual({ stderr: stderr.join(""), exitCode }, { stderr: "", exitCode: 1 });
});

test("output that cannot be written is exit 2", linuxOnly, async () => {
  const { exitCode, stderr } = await execa("sh", ["-c", '"$0" "$1" >/dev/full', process.execPath, cliPath], {
    cwd: makeModule({ "a.go": deadAssignment() }),
    reject: false,
  });
  assert.deepEqual(
    { exitCode, stderr },
    { exitCode: 2, stderr: "govet-defer: error: cannot write the output: the disk is full" },
  );
});

const inTerminal = async (cwd, env) =>
  (
    await execa("script", ["-qec", `'${process.execPath}' '${cliPath}'`, "/dev/null"], {
      cwd,
      env: { TERM: "xterm", NO_COLOR: "", ...env },
      stdin: "ignore",
      reject: false,
    })
  ).stdout;

test("a terminal gets progress, which is cleared before the result", linuxOnly, async () => {
  const dir = makeModule({ "a.go": correct() });
  const frames = (await inTerminal(dir, { ...stallingTool(1).env, NO_COLOR: "1" })).split(`\r${ESCAPE}K`);
  assert.match(frames.at(-2), /\(\d+ s\)$/);
  assert.equal(frames.at(-1).trim(), "No findings.");
});

test("colours go to a terminal only, and not under NO_COLOR", linuxOnly, async () => {
  const dir = makeModule({ "a.go": deadAssignment() });
  const RED = `${ESCAPE}31m`;
  assert.ok((await inTerminal(dir)).includes(RED));
  assert.ok(!(await inTerminal(dir, { NO_COLOR: "1" })).includes(RED));
  assert.ok(!(await runCli(dir, [], { env: { CI: "true" } })).stdout.includes(ESCAPE));
  assert.ok((await runCli(dir, ["--color"])).stdout.includes(RED));
});
