import { existsSync, realpathSync } from "node:fs";
import { createTwoFilesPatch, FILE_HEADERS_ONLY } from "diff";
import { leavesFolder, relativePath } from "../../core/relative-path.ts";

/**
 * One file's part of a patch. It has no `diff --git` line, with which git would take the path from the repository's
 * root and not from the working directory.
 */
export function patchFor(dir: string, file: string, before: string, after: string): string {
  // git refuses to patch through a link.
  const real = existsSync(file) ? relativePath(realpathSync(dir), realpathSync(file)) : relativePath(dir, file);
  const name = leavesFolder(real) ? relativePath(dir, file) : real;
  const options = { context: 3, headerOptions: FILE_HEADERS_ONLY };
  return createTwoFilesPatch(`a/${name}`, `b/${name}`, before, after, undefined, undefined, options);
}
