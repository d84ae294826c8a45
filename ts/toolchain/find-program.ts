import fs from "node:fs";
import path from "node:path";

const WINDOWS = process.platform === "win32";

/** What Windows can start as a program, in its own order. PATHEXT also lists documents, such as .js. */
const ENDINGS = WINDOWS ? [".com", ".exe", ".bat", ".cmd"] : [""];

/**
 * The full path of a program on PATH. The working folder is the checked repository, and must never supply one. Windows
 * looks there first, and any system does for a relative entry of PATH, so those entries are skipped, as Go skips them.
 */
export function findProgram(name: string): string | undefined {
  return (process.env.PATH ?? "")
    .split(path.delimiter)
    .map((entry) => (WINDOWS ? entry.replaceAll('"', "") : entry))
    .filter((folder) => path.isAbsolute(folder))
    .flatMap((folder) => ENDINGS.map((ending) => path.join(folder, name + ending)))
    .find(isProgram);
}

export function isProgram(file: string): boolean {
  try {
    fs.accessSync(file, fs.constants.X_OK);
    return fs.statSync(file).isFile();
  } catch {
    return false;
  }
}

/** Keeps a batch file, too, from finding the programs that it calls in the working folder. */
export const PATH_ONLY: Record<string, string> = WINDOWS ? { NoDefaultCurrentDirectoryInExePath: "1" } : {};
