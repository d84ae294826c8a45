import { existsSync, statSync } from "node:fs";
import path from "node:path";
import { leavesFolder, relativePath } from "../core/relative-path.ts";

/** The deepest folder that holds all targets. A target that is not on disk, such as an import path, counts as `dir`. */
export function commonFolder(dir: string, targets: readonly string[]): string {
  let common: string | undefined;
  for (const target of targets) {
    const folder = folderOf(path.resolve(dir, target.replace(/[^/\\]*\.\.\.(?![^/\\]).*$/, ""))) ?? dir;
    common ??= folder;
    common = ancestors(common).find((each) => !leavesFolder(relativePath(each, folder))) ?? dir;
  }
  return common ?? dir;
}

/** `folder` and the folders above it, nearest first. */
export function ancestors(folder: string): string[] {
  const parent = path.dirname(folder);
  return parent === folder ? [folder] : [folder, ...ancestors(parent)];
}

/** The same, but not above the git repository. */
export function upToRepository(folder: string): string[] {
  const folders = ancestors(folder);
  const top = folders.findIndex((each) => existsSync(path.join(each, ".git")));
  return top < 0 ? folders : folders.slice(0, top + 1);
}

/** `target` if it is a folder, its folder if it is a file, and nothing if it is not there. */
export function folderOf(target: string): string | undefined {
  try {
    return statSync(target).isDirectory() ? target : path.dirname(target);
  } catch {
    return undefined;
  }
}
