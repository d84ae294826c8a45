import fs from "node:fs";
import path from "node:path";
import envPaths from "env-paths";
import { lastingScratch } from "./scratch.ts";

const NAME = "govet-defer";

let scratch: string | undefined;

/** The folder of all our caches. One that the user has chosen may not exist yet. */
export function cacheDir(): string {
  const { GOVET_DEFER_CACHE, GOCACHE } = process.env;
  if (GOVET_DEFER_CACHE) return path.resolve(GOVET_DEFER_CACHE);
  if (isUsable(homeCache())) return homeCache();
  const beside = GOCACHE && path.isAbsolute(GOCACHE) ? path.join(path.dirname(GOCACHE), NAME) : undefined;
  // The cache holds results and programs, so it must not be one that another user could have put there.
  if (beside && isPrivate(path.dirname(beside)) && isUsable(beside) && isPrivate(beside)) return beside;
  scratch ??= lastingScratch();
  return scratch;
}

/** Whether the user's cache folder takes files. Go's own cache lies there too, unless GOCACHE is set. */
export const hasCacheHome = () => isUsable(homeCache());

const homeCache = () => envPaths(NAME, { suffix: "" }).cache;

function isUsable(folder: string): boolean {
  // With an empty HOME, the path would lead into the checked code.
  if (!path.isAbsolute(folder)) return false;
  try {
    fs.mkdirSync(folder, { recursive: true, mode: 0o755 });
    fs.accessSync(folder, fs.constants.W_OK);
    return true;
  } catch {
    return false;
  }
}

/** Whether no other user can add to a folder. Windows has no such bits to go by. */
function isPrivate(folder: string): boolean {
  try {
    const { uid, mode } = fs.statSync(folder);
    return uid === process.getuid?.() && (mode & 0o022) === 0;
  } catch {
    return false;
  }
}
