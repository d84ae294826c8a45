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
  /** What has changed last. */
  youngest?: string;
}

/**
 * Describes `files` and the source files of `folders` by size and times, as git does. The time of the last change of
 * status is among them, which no tool can set back. `describe` may put another text for the stamp of a source file.
 */
export function stampsOf({ folders, files }: Inputs, describe = (_file: string, stamp: string) => stamp): Stamps {
  let settled = 0;
  let youngest: string | undefined;
  const stamp = (file: string) => {
    const stats = statOf(file);
    if (!stats) return `${file} missing`;
    // A clock that counts whole seconds gives two quick changes the same time.
    const time = stats.ctimeMs + (stats.ctimeMs % 1000 === 0 ? 2000 : 20);
    if (time >= settled) [settled, youngest] = [time, file];
    return `${file} ${stats.ino} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}`;
  };
  // A folder's own times are left out of the text, since any other file that is made there changes them.
  for (const folder of folders) stamp(folder);
  const lines = [...files.map(stamp), ...folders.flatMap(sourcesIn).map((file) => describe(file, stamp(file)))];
  return { text: lines.join("\n"), settled, youngest };
}

function statOf(file: string): fs.Stats | undefined {
  try {
    return fs.statSync(file, { throwIfNoEntry: false });
  } catch {
    return undefined;
  }
}

function sourcesIn(folder: string): string[] {
  try {
    const names = fs.readdirSync(folder).filter((name) => SOURCE.test(name));
    return names.sort().map((name) => path.join(folder, name));
  } catch {
    return [];
  }
}
