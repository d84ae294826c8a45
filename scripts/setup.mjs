// Behind every npm script: installs and builds what is missing or stale, then runs the task that was asked for.
// Plain JavaScript with no dependency, since a fresh clone has nothing else. It prints to standard error only.
// package.json has no "prepare", which npm would ask each user of the packed file to approve. "prepack" builds for
// `npm pack`, and "postprepare" for the `npm install` that npm runs in its clone of a git dependency.
import { spawn, spawnSync } from "node:child_process";
import fs from "node:fs";
import { constants } from "node:os";
import path from "node:path";
import { ifStale, root } from "./stale.mjs";

const tsx = path.join(root, "node_modules", "tsx", "dist", "cli.mjs");
const BUILD = {
  inputs: ["package.json", "package-lock.json", "ts", "go-analyzers", "native", "scripts"],
  outputs: ["dist", "prebuilt"],
};

const [task, ...args] = process.argv.slice(2);
if (!isInstalled()) install();
await ifStale("all", BUILD, () => prepare(process.execPath, [tsx, path.join(root, "scripts", "build.ts")]));
if (task === "start") handOver([path.join(root, "dist", "cli.js"), ...args]);
else if (task !== "build") handOver([tsx, path.join(root, "scripts", `${task}.ts`), ...args]);

function isInstalled() {
  /** @param {string} file */
  const read = (file) => JSON.parse(fs.readFileSync(path.join(root, file), "utf8"));
  try {
    const locked = read("package-lock.json").packages;
    return Object.keys(read("package.json").devDependencies).every(
      (name) => read(`node_modules/${name}/package.json`).version === locked[`node_modules/${name}`].version,
    );
  } catch {
    return false;
  }
}

function install() {
  console.error("Installing the npm dependencies");
  // Spelt out, since the npm that runs this script hands its own flags down.
  const flags = ["--ignore-scripts", "--include=dev", "--no-dry-run", "--no-global", "--no-audit", "--no-fund"];
  prepare("npm", ["ci", ...flags], { shell: process.platform === "win32" });
}

/**
 * Exit code 2 on a failure, since 1 would pass for findings.
 * @param {string} program
 * @param {string[]} programArgs
 */
function prepare(program, programArgs, options = {}) {
  const { status, error } = spawnSync(program, programArgs, { cwd: root, stdio: ["ignore", 2, 2], ...options });
  if (error) console.error(`Cannot run ${program}: ${error.message}`);
  if (status !== 0) process.exit(2);
}

/**
 * Runs in the folder where the user typed the command, which npm has left, so that relative paths mean what they meant.
 * @param {string[]} nodeArgs
 */
function handOver(nodeArgs) {
  const child = spawn(process.execPath, nodeArgs, { cwd: process.env.INIT_CWD, stdio: "inherit" });
  for (const signal of /** @type {const} */ (["SIGINT", "SIGTERM", "SIGHUP"]))
    process.on(signal, () => child.kill(signal));
  child.on("exit", (code, signal) => process.exit(signal ? 128 + constants.signals[signal] : code));
}
