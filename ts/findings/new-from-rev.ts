import fs from "node:fs";
import path from "node:path";
import type { Config } from "../config/index.ts";
import { asSeenFrom, realPathIfAny } from "../config/spelling.ts";
import { GovetDeferError } from "../core/error.ts";
import type { Span } from "../core/model.ts";
import { relativePath } from "../core/relative-path.ts";
import type { VetRequest } from "../core/request.ts";
import { sourcesIn } from "../core/source-text.ts";
import { vet } from "../vet/index.ts";
import type { CheckedFile } from "../vet/types.ts";
import type { FileFindings, Finding } from "./finding.ts";
import { type Changes, changesSince, type Hunk, olderLine, undo } from "./git-changes.ts";

/**
 * Returns a filter that keeps the findings that are new since `revision`: those on changed lines, and those that a
 * change elsewhere in their file has caused. `findingsOf` gives what the settings would report in a file.
 */
export async function newSince(
  revision: string,
  { root, request }: Config,
  findingsOf: (file: CheckedFile) => Finding[],
): Promise<(found: FileFindings[]) => Promise<FileFindings[]>> {
  const changes = await changesSince(revision, root, request.signal);
  const realTop = realPathIfAny(changes.top) ?? changes.top;
  const names = new Map<string, string>();
  const nameOf = (file: string) => {
    // A related place may be in a file that was compiled elsewhere, and is not on this disk.
    const name = names.get(file) ?? relativePath(realTop, realPathIfAny(file) ?? file);
    names.set(file, name);
    return name;
  };
  const hunksOf = (file: string) => changes.changed.get(nameOf(file)) ?? [];
  const isTouched = ({ path }: CheckedFile, finding: Finding) =>
    !changes.tracked.has(nameOf(path)) ||
    overlaps(hunksOf(path), finding) ||
    finding.related.some((place) => overlaps(hunksOf(place.path), place));

  return async (found) => {
    const inDoubt = found
      .filter(({ file, findings }) => findings.some((each) => !isTouched(file, each)) && hunksOf(file.path).length > 0)
      .map(({ file }) => file.path);
    const before = await checkOlderCode(inDoubt, changes, request);

    return found.map(({ file, findings }) => {
      const hunks = findings.length > 0 ? hunksOf(file.path) : [];
      const older = before.get(file.path);
      const known = new Set(older && findingsOf(older).map(({ check, line }) => `${check} ${line}`));
      const isCaused = ({ check, line }: Finding) =>
        older ? !known.has(`${check} ${olderLine(line, hunks)}`) : deletesBelow(file.path, line, hunks);
      return { file, findings: findings.filter((each) => isTouched(file, each) || isCaused(each)) };
    });
  };
}

function overlaps(hunks: Hunk[], { line, endLine }: Span): boolean {
  return hunks.some(({ first, count }) => count > 0 && first <= endLine && line < first + count);
}

/** Stands in for a file that was added, since an overlay cannot take one away. */
const LEFT_OUT = "//go:build ignore\n\npackage added\n";

/** Checks `files` with every change undone. Those whose older code no longer compiles are missing from the result. */
async function checkOlderCode(files: string[], { top, changed }: Changes, request: VetRequest) {
  if (files.length === 0) return new Map<string, CheckedFile>();
  const sources = sourcesIn(top);
  const overlay = new Map<string, Buffer>();
  for (const [name, hunks] of changed) {
    const file = asSeenFrom(request.dir, path.resolve(top, name));
    const older = undo(sources(name).bytes.toString(), hunks);
    if (fs.existsSync(path.dirname(file))) overlay.set(file, Buffer.from(older.trim() === "" ? LEFT_OUT : older));
  }
  try {
    const result = await vet({ ...request, targets: files, shard: undefined, overlay });
    return new Map(result.files.map((file) => [file.path, file]));
  } catch (error) {
    if (error instanceof GovetDeferError && error.code === "NO_GO_CODE") return new Map<string, CheckedFile>();
    throw error;
  }
}

/** The fallback: whether lines were deleted between `line` and the brace that closes its function. */
function deletesBelow(file: string, line: number, hunks: Hunk[]): boolean {
  const next = hunks.find(({ first, removed }) => first > line && removed.length > 0);
  if (!next) return false;
  const between = fs
    .readFileSync(file, "utf8")
    .split("\n")
    .slice(line, next.first - 1);
  return !between.some((text) => /^(\}\s*$|func\b)/.test(text));
}
