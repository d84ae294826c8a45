// Runs the built command line. Importing this also points the API at the cache that all tests share.
import os from "node:os";
import path from "node:path";
import { fileURLToPath } from "node:url";
import { execa } from "execa";

export const root = fileURLToPath(new URL("../..", import.meta.url));
export const cliPath = path.join(root, "dist", "cli.js");

process.env.GOVET_DEFER_CACHE ??= path.join(os.tmpdir(), "govet-defer-tests-cache");
for (const name of ["COLUMNS", "DFRR_FILE", "FORCE_COLOR", "GITHUB_WORKSPACE", "CI_PROJECT_DIR"])
  delete process.env[name];

/** Resolves to execa's result (`exitCode`, `stdout`, `stderr`), whatever the exit code. */
export function runCli(cwd, args = [], options = {}) {
  return execa(process.execPath, [cliPath, ...args], {
    cwd,
    reject: false,
    stripFinalNewline: false,
    maxBuffer: 2 ** 30,
    ...options,
  });
}

/** Runs with `--format json`. `found` lists the diagnostics as "file:line check". */
export async function check(cwd, args = [], options = {}) {
  const { exitCode, stdout, stderr } = await runCli(cwd, ["--format", "json", ...args], options);
  if (stdout === "") throw new Error(`no report, exit ${exitCode}: ${stderr}`);
  const report = JSON.parse(stdout);
  return { exitCode, stderr, report, found: places(report) };
}

export const places = (report) => report.diagnostics.map(({ file, line, check }) => `${file}:${line} ${check}`);
