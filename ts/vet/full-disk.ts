import fs from "node:fs";
import { GovetDeferError } from "../core/error.ts";
import type { Problem } from "../core/model.ts";
import { cacheDir } from "../toolchain/cache-home.ts";
import { scratchFull } from "../toolchain/scratch.ts";

const NO_ROOM = /no space left on device|not enough space on the disk|disk quota exceeded/i;

/** With less than this free, the tools that failed have probably run out of room, though not all of them say so. */
const LITTLE = 2 ** 20;

/** Throws one error in place of the many ways in which Go, cgo and the vettool fail on a full disk. */
export function throwIfFull(problems: Problem[], scratch: string): void {
  if (problems.length === 0) return;
  const said = problems.find(({ message }) => NO_ROOM.test(message))?.message;
  if (said?.includes(cacheDir())) {
    const message = `no space is left in ${cacheDir()}. Free some, or set GOVET_DEFER_CACHE to a folder on another disk.`;
    throw new GovetDeferError("CACHE_UNUSABLE", message);
  }
  // Any other path is that of the module cache, and its message is clear as it is.
  const isScratch =
    said !== undefined && [scratch, "$WORK", fs.realpathSync.native(scratch)].some((name) => said.includes(name));
  if (isScratch || isNearlyFull(scratch)) throw scratchFull();
}

function isNearlyFull(folder: string): boolean {
  const { blocks, bfree, bsize } = fs.statfsSync(folder);
  return blocks > 0 && bfree * bsize < LITTLE;
}
