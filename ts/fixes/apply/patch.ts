import { existsSync, realpathSync } from "node:fs";
import path from "node:path";
import { FILE_HEADERS_ONLY, formatPatch, type StructuredPatchHunk } from "diff";
import { leavesFolder, relativePath } from "../../core/relative-path.ts";
import { diffLines } from "./line-diff.ts";

const CONTEXT = 3;

/** How a patch names a file. One on another drive than `dir` is named from the root of its own. */
export function nameInPatch(dir: string, file: string): string {
  // git refuses to patch through a link.
  const real = existsSync(file) ? relativePath(realpathSync(dir), realpathSync(file)) : relativePath(dir, file);
  const name = leavesFolder(real) ? relativePath(dir, file) : real;
  return path.isAbsolute(name) ? relativePath(path.parse(file).root, file) : name;
}

/**
 * One file's part of a patch. It has no `diff --git` line, with which git would take the path from the repository's
 * root and not from the working directory.
 */
export function patchFor(name: string, before: string, after: string): string {
  const lines = diffLines(before.split(/(?<=\n)/), after.split(/(?<=\n)/)).flatMap(({ value, added, removed }) =>
    value.map((line) => (added ? "+" : removed ? "-" : " ") + line),
  );
  const names = { oldFileName: `a/${name}`, newFileName: `b/${name}`, oldHeader: undefined, newHeader: undefined };
  return formatPatch({ ...names, hunks: hunksOf(lines) }, FILE_HEADERS_ONLY);
}

function hunksOf(lines: string[]): StructuredPatchHunk[] {
  const hunks: StructuredPatchHunk[] = [];
  let hunk: StructuredPatchHunk | undefined;
  let [oldStart, newStart] = [1, 1];
  for (const [index, line] of lines.entries()) {
    const [isOld, isNew] = [Number(line[0] !== "+"), Number(line[0] !== "-")];
    if (lines.slice(Math.max(0, index - CONTEXT), index + CONTEXT + 1).some((near) => near[0] !== " ")) {
      if (!hunk) {
        hunk = { oldStart, oldLines: 0, newStart, newLines: 0, lines: [] };
        hunks.push(hunk);
      }
      hunk.lines.push(...(line.endsWith("\n") ? [line.slice(0, -1)] : [line, "\\ No newline at end of file"]));
      hunk.oldLines += isOld;
      hunk.newLines += isNew;
    } else hunk = undefined;
    oldStart += isOld;
    newStart += isNew;
  }
  return hunks;
}
