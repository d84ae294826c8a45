import fs from "node:fs";
import path from "node:path";
import { describeSystemError, GovetDeferError } from "../core/error.ts";
import { cacheDir, hasCacheHome } from "./cache-home.ts";

const DAY = 24 * 60 * 60 * 1000;

/** For how many days each of our folders keeps what is not used. A vettool takes long to build again. */
const DAYS_KEPT = { results: 5, packages: 5, vettools: 30 };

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

/** The variables that give `go` back the cache of the user's own builds, where there can be one. */
export function usersGoCache(): Record<string, string | undefined> {
  const { GOCACHE, GOCACHEPROG } = process.env;
  return GOCACHE || hasCacheHome() ? { GOCACHE, GOCACHEPROG } : {};
}

export function markUsed(entry: string): void {
  const now = new Date();
  try {
    fs.utimesSync(entry, now, now);
  } catch {
    // It belongs to another user. At worst it is dropped early and made again.
  }
}

export function dropUnused(kind: keyof typeof DAYS_KEPT): void {
  const folder = path.join(cacheDir(), kind);
  try {
    for (const entry of fs.readdirSync(folder).map((name) => path.join(folder, name))) {
      const isUnused = Date.now() - fs.statSync(entry).mtimeMs > DAYS_KEPT[kind] * DAY;
      if (isUnused) fs.rmSync(entry, { recursive: true, force: true });
    }
  } catch {
    // There is no such folder, or another run is removing the same. Neither is a reason to fail this one.
  }
}
