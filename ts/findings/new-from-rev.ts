import { realpathSync } from "node:fs";
import type { Span } from "../core/model.ts";
import { relativePath } from "../core/relative-path.ts";
import type { FileFindings, Finding } from "./finding.ts";
import { changesSince } from "./git-changes.ts";

/** Returns a filter that keeps the findings that a change since `revision` touches. */
export async function newSince(
  revision: string,
  dir: string,
  signal?: AbortSignal,
): Promise<(found: FileFindings) => FileFindings> {
  const { top, tracked, changed } = await changesSince(revision, dir, signal);
  const realTop = realpathSync.native(top);
  const names = new Map<string, string>();
  const nameOf = (file: string) => {
    const name = names.get(file) ?? relativePath(realTop, realPathIfAny(file));
    names.set(file, name);
    return name;
  };

  const touchesFinding = (name: string, finding: Finding) => {
    const change = changed.get(name);
    // Deleting the `if err != nil` under an assignment makes a finding of a line that itself has not changed.
    return overlaps(change?.written, finding) || overlaps(change?.deletedAfter, finding);
  };
  const touchesRelated = (place: Finding["related"][number]) =>
    overlaps(changed.get(nameOf(place.path))?.written, place);

  return ({ file, findings }) => {
    if (findings.length === 0) return { file, findings };
    const name = nameOf(file.path);
    if (!tracked.has(name)) return { file, findings };
    return {
      file,
      findings: findings.filter((each) => touchesFinding(name, each) || each.related.some(touchesRelated)),
    };
  };
}

function overlaps(lines: Set<number> | undefined, span: Span): boolean {
  for (let line = span.line; lines && line <= span.endLine; line++) if (lines.has(line)) return true;
  return false;
}

/** A related place may be in a file that was compiled elsewhere, and is not on this disk. */
function realPathIfAny(file: string): string {
  try {
    return realpathSync.native(file);
  } catch {
    return file;
  }
}
