// One file has many names: through a link, and on Windows and macOS in any case. Reports, baselines and globs need one.
import fs from "node:fs";
import path from "node:path";
import { comparable, leavesFolder, relativePath } from "../core/relative-path.ts";
import { ancestors } from "./search-path.ts";

const holds = (folder: string, file: string) => !leavesFolder(relativePath(folder, file));

export function realPathIfAny(file: string): string | undefined {
  try {
    return fs.realpathSync.native(file);
  } catch {
    return undefined;
  }
}

/** The name of `file` that goes through the same links as `base`. Links below `base` keep their names. */
export function asSeenFrom(base: string, file: string): string {
  if (holds(base, file)) return file;
  const realBase = realPathIfAny(base) ?? base;
  const steps = ancestors(file).map((name) => ({ name, real: realPathIfAny(name) ?? name }));
  const meeting =
    steps.findLast(({ real }) => holds(realBase, real)) ?? steps.find(({ real }) => holds(real, realBase));
  if (!meeting) return file;
  const name = path.resolve(base, path.relative(realBase, meeting.real));
  return realPathIfAny(name) === meeting.real ? path.join(name, path.relative(meeting.name, file)) : file;
}

/** Returns a function that gives an absolute path the case that it has on disk. */
export function caseRestorer(): (file: string) => string {
  const listings = new Map<string, Set<string>>();
  const restore = (file: string): string => {
    const [parent, name] = [path.dirname(file), path.basename(file)];
    if (parent === file) return file;
    const names = listings.get(parent) ?? new Set(namesIn(parent));
    listings.set(parent, names);
    const folded = comparable(name).toLowerCase();
    const isOtherCase = !names.has(name) && fs.existsSync(file);
    const onDisk = isOtherCase ? [...names].find((each) => comparable(each).toLowerCase() === folded) : name;
    return path.join(restore(parent), onDisk ?? name);
  };
  return restore;
}

export function namesIn(folder: string): string[] {
  try {
    return fs.readdirSync(folder);
  } catch {
    return [];
  }
}
