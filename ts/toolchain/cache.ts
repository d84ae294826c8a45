import fs from "node:fs";
import path from "node:path";
import envPaths from "env-paths";
import { describeSystemError, GovetDeferError } from "../error.ts";

const DAY = 24 * 60 * 60 * 1000;
const UNUSED_LIMIT = 30 * DAY;

/** The folder of all our caches. It may not exist yet. */
export function cacheDir(): string {
  const chosen = process.env.GOVET_DEFER_CACHE;
  return chosen ? path.resolve(chosen) : envPaths("govet-defer", { suffix: "" }).cache;
}

/** Makes a folder in the cache, and returns its path. */
export function cacheFolder(...names: string[]): string {
  const folder = path.join(cacheDir(), ...names);
  try {
    fs.mkdirSync(folder, { recursive: true });
    fs.accessSync(folder, fs.constants.W_OK);
  } catch (cause) {
    throw new GovetDeferError(
      "CACHE_UNUSABLE",
      `cannot use ${folder} as a cache: ${describeSystemError(cause)}. Set GOVET_DEFER_CACHE to a folder that you can write to.`,
      { cause },
    );
  }
  return folder;
}

/** Our own GOCACHE. Go drops from it whatever has gone unused for five days. */
export const goCache = () => cacheFolder("go-build");

export function markUsed(folder: string): void {
  const now = new Date();
  try {
    fs.utimesSync(folder, now, now);
  } catch {
    // The folder belongs to another user. At worst it is dropped early and built again.
  }
}

/** Removes the vettools that were built here and have not been used for a month. */
export function dropUnusedVettools(): void {
  const parent = path.join(cacheDir(), "vettools");
  try {
    for (const name of fs.readdirSync(parent)) {
      const folder = path.join(parent, name);
      if (Date.now() - fs.statSync(folder).mtimeMs > UNUSED_LIMIT) fs.rmSync(folder, { recursive: true, force: true });
    }
  } catch {
    // None was ever built, or another run is removing the same. Neither is a reason to fail this one.
  }
}
