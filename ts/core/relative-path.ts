import path from "node:path";

/** A path as reports and baselines give it: relative, with forward slashes. */
export function relativePath(from: string, to: string): string {
  return path.relative(from, to).replaceAll(path.sep, "/");
}

/** Whether a result of `relativePath` leaves its folder. On Windows, a path on another drive stays absolute. */
export function leavesFolder(relative: string): boolean {
  return relative === ".." || relative.startsWith("../") || path.isAbsolute(relative);
}

/** An "ö" is one character in most file names and two in some from macOS, and both are meant as the same name. */
export function comparable(name: string): string {
  return name.normalize("NFC");
}
