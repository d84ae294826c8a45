// Calls the vet stage directly, for what the report does not show.
import assert from "node:assert/strict";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { vet } from "../../ts/vet/index.ts";
import "../support/cli.mjs";

export const OLDEST_GO = "go1.22.0";
export const NEWEST_GO = "go1.27.3";

/** `found` lists the findings of the default checks as "file:line check". */
export async function runVet(dir, request = {}) {
  const defaults = { targets: [], tags: [], platforms: [], tests: true, helpers: [], compile: false };
  const result = await vet({ dir, ...defaults, ...request });
  const relative = (file) => path.relative(dir, file).replaceAll(path.sep, "/");
  return {
    ...result,
    checked: result.files.map((file) => relative(file.path)),
    left: result.unchecked.map(relative),
    found: result.files.flatMap((file) =>
      file.findings
        .filter(({ check, strict }) => check !== "missingwrap" && !strict)
        .map(({ line, check }) => `${relative(file.path)}:${line} ${check}`),
    ),
    failed: result.errors.map(({ file, line }) => `${file && relative(file)}:${line}`),
    lost: [...new Set(result.errors.flatMap(({ costs }) => costs.map(relative)))].sort(),
  };
}

/** A run, and whether it was answered without go vet. */
export async function look(dir, request) {
  let remembered = true;
  const onProgress = ({ phase, total }) => {
    if (phase === "checking" && total > 0) remembered = false;
  };
  const { found, failed } = await runVet(dir, { ...request, onProgress });
  return { found, failed, remembered };
}

/** Runs until the outcome is remembered, which it is not while the files are only moments old. */
export async function remember(dir, request) {
  for (let tries = 0; tries < 30; tries++) {
    const outcome = await look(dir, request);
    if (outcome.remembered) return outcome.found;
    await sleep(100);
  }
  assert.fail("an unchanged module was checked anew each time");
}

/** Runs `body` with some environment variables changed. */
export async function withEnv(changes, body) {
  const before = Object.keys(changes).map((name) => [name, process.env[name]]);
  Object.assign(process.env, changes);
  try {
    return await body();
  } finally {
    for (const [name, value] of before) {
      if (value === undefined) delete process.env[name];
      else process.env[name] = value;
    }
  }
}

/** `source` with an import added, on the line of its package clause so that no other line moves. */
export const importing = (source, ...paths) =>
  source.replace("\n", `${paths.map((imported) => `; import _ "${imported}"`).join("")}\n`);
