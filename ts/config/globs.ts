import fs from "node:fs";
import path from "node:path";
import picomatch from "picomatch";
import { comparable, leavesFolder, relativePath } from "../core/relative-path.ts";
import { asSeenFrom, namesIn } from "./spelling.ts";

const nocase = process.platform === "win32";

/**
 * Tells whether globs that are relative to `dir` cover an absolute path. As in .gitignore, a glob covers all below a
 * folder that it matches, one without a slash matches at any depth, and a later `!glob` takes files back out.
 */
export function matcher(dir: string, globs: readonly string[]): (file: string) => boolean {
  const rules = globs.map((glob) => compile(dir, glob));
  return (file) => {
    const relative = comparable(relativePath(dir, asSeenFrom(dir, file)));
    // Settings named by --config may lie beside the code, where `**` would not match the leading "..".
    const names = leavesFolder(relative) ? [relative, relative.replace(/^(\.\.\/)+/, "")] : [relative];
    return rules.findLast(({ matches }) => names.some((name) => matches(name)))?.covers ?? false;
  };
}

function compile(dir: string, written: string) {
  const covers = !written.startsWith("!");
  const glob = withSlashes(comparable(written.slice(covers ? 0 : 1))).replace(/\/+$/, "");
  const placed = [glob.includes("/") ? glob.replace(/^\.?\//, "") : `**/${glob}`];
  // A leading slash stands for `dir`, but may also start a full path.
  const within = path.isAbsolute(glob) ? relativePath(dir, asSeenFrom(dir, path.resolve(glob))) : "..";
  if (!leavesFolder(within)) placed.push(within || "**");
  const patterns = placed.flatMap((each) => [each, `${each}/**`]).filter(Boolean);
  return { covers, matches: picomatch(patterns, { dot: true, nocase }) };
}

/** A backslash separates folders on every system, so that one settings file serves all. It still escapes a bracket. */
const withSlashes = (glob: string) => glob.replace(/\\(?![[\](){}!+@])/g, "/");

/** The folders and Go files that a path with `*` or `?` stands for, as a Unix shell would list them. */
export function expand(pattern: string): string[] {
  const [parent, name] = [path.dirname(pattern), path.basename(pattern)];
  if (!/[*?]/.test(pattern) || parent === pattern || fs.existsSync(pattern)) return [pattern];
  const matches = picomatch(name, { nocase });
  return expand(parent).flatMap((folder) =>
    name === "**"
      ? foldersBelow(folder)
      : namesIn(folder)
          .filter((each) => matches(each))
          .map((each) => path.join(folder, each))
          .filter((each) => each.endsWith(".go") || isFolder(each)),
  );
}

const isFolder = (file: string) => fs.lstatSync(file, { throwIfNoEntry: false })?.isDirectory() ?? false;

function foldersBelow(folder: string): string[] {
  const inner = namesIn(folder).filter((name) => !name.startsWith(".") && name !== "node_modules");
  return [
    folder,
    ...inner
      .map((name) => path.join(folder, name))
      .filter(isFolder)
      .flatMap(foldersBelow),
  ];
}
