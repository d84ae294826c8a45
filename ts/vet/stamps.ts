import fs from "node:fs";
import path from "node:path";

/** The files that Go's tools read in a package's folder. */
const SOURCE = /\.(go|c|cc|cpp|cxx|h|hh|hpp|hxx|m|f|F|for|f90|s|S|sx|swig|swigcxx)$/;

/** What a job has read. */
export interface Inputs {
  /** Those of packages. */
  folders: string[];
  files: string[];
}

export interface Stamps {
  /** Differs after any change to the files. */
  text: string;
  /** The time by which they, and the folders' lists of names, had surely last changed. */
  settled: number;
}

/**
 * Describes `files` and the source files of `folders` by size and times, as git does. The time of the last change of
 * status is among them, which no tool can set back. The files of `undescribed` folders count only for `settled`.
 */
export function stampsOf({ folders, files }: Inputs, undescribed: ReadonlySet<string> = new Set()): Stamps {
  let settled = 0;
  const stamp = (file: string) => {
    const stats = statOf(file);
    if (!stats) return `${file} missing`;
    // A clock that counts whole seconds gives two quick changes the same time.
    settled = Math.max(settled, stats.ctimeMs + (stats.ctimeMs % 1000 === 0 ? 2000 : 20));
    return `${file} ${stats.ino} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}`;
  };
  // A folder's own times are left out of the text, since any other file that is made there changes them.
  for (const folder of folders) stamp(folder);
  for (const file of [...undescribed].flatMap(sourcesIn)) stamp(file);
  const text = [...files, ...folders.filter((folder) => !undescribed.has(folder)).flatMap(sourcesIn)]
    .map(stamp)
    .join("\n");
  return { text, settled };
}

function statOf(file: string): fs.Stats | undefined {
  try {
    return fs.statSync(file, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

export function sourcesIn(folder: string): string[] {
  try {
    const names = fs.readdirSync(folder).filter((name) => SOURCE.test(name));
    return names.sort().map((name) => path.join(folder, name));
  } catch {
    return [];
  }
}
