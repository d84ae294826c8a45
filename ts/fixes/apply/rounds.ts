import { CHECKS } from "../../core/checks.ts";
import type { Fix, Problem } from "../../core/model.ts";
import type { CheckedFile } from "../../vet/types.ts";
import type { Origin } from "../origin.ts";
import { assumptionOf, planFixes } from "../plan-fixes.ts";
import { EditSet } from "../text-edits.ts";
import { groupBy } from "./group-by.ts";
import { TypeCheck } from "./type-check.ts";
import type { FixRecord, SkippedFix } from "./types.ts";
import type { Candidate, WorkingFile } from "./working-file.ts";

export interface RoundsContext {
  origin: Origin;
  /** What was wrong before any fix, with absolute paths. */
  problems: Problem[];
  choose: (fixes: Fix[]) => Fix | undefined;
  /** The `findingKey`s of findings that must stay, because the report left them out. */
  unwanted: Set<string>;
}

export function findingKey({ file, line, column, check }: Omit<FixRecord, "title">): string {
  return `${file}:${line}:${column} ${check}`;
}

/**
 * Applies fixes to the files in memory until none is left, and returns those that it had to leave out. It takes more
 * than one round because two fixes can be in each other's way, and because a fix can bring a finding to light:
 * a function whose result gets a name is then one for missingwrap.
 */
export async function fixInRounds(first: Candidate[], context: RoundsContext): Promise<SkippedFix[]> {
  const { origin, problems } = context;
  const typeCheck = new TypeCheck(origin.request, [...new Set(first.map(({ file }) => file))], problems);
  const skipped: SkippedFix[] = [];
  const judged = new Set<string>();
  const attemptKey = ({ record }: Candidate) => `${findingKey(record)} ${record.title}`;

  // Real code needs two or three rounds. The bound is for fixes that would keep making findings.
  const maxRounds = 10 + 3 * first.length;
  let candidates = first;
  for (let round = 0; candidates.length > 0 && round < maxRounds; round++) {
    const batch = compatible(candidates);
    origin.request.onProgress?.({ phase: "fixing", message: `type-checking the fixes (${batch.length})` });
    const { accepted, rejected, checked } = await typeCheck.judge(batch);
    for (const candidate of batch) judged.add(attemptKey(candidate));
    for (const [{ record }, message] of rejected) skipped.push({ ...record, reason: "rejected", message });

    const changed = groupBy(accepted, ({ file }) => file);
    for (const [file, own] of changed) file.apply(own);
    const { replanned, unfixable } = await replan([...changed.keys()], checked, context);
    const waiting = candidates.filter((candidate) => !judged.has(attemptKey(candidate)));
    for (const candidate of waiting.filter(({ record }) => unfixable.has(findingKey(record)))) {
      skipped.push(conflict(candidate));
    }
    candidates = [
      ...waiting.filter(({ file }) => !changed.has(file)),
      ...replanned.filter((candidate) => !judged.has(attemptKey(candidate))),
    ];
  }
  return [...skipped, ...candidates.map(conflict)];
}

function conflict({ record }: Candidate): SkippedFix {
  return { ...record, reason: "conflict", message: "another fix changed the same code; run again" };
}

/** The checks whose fixes may move a defer. Once another fix has rewritten that, its release may no longer be plain. */
const FIRST = ["nilcleanup", "skippedcleanup"];

/** Picks fixes that can be applied together, and prefers them in the order of their checks. */
function compatible(candidates: Candidate[]): Candidate[] {
  const rank = ({ record, fix }: Candidate) =>
    fix.safe && FIRST.includes(record.check) ? -1 : (CHECKS as readonly string[]).indexOf(record.check);
  const ranked = candidates.toSorted((a, b) => rank(a) - rank(b));
  return [...groupBy(ranked, ({ file }) => file).values()].flatMap((inFile) => {
    const edits = new EditSet();
    const assumed = new Map<number, string>();
    // A fix can change what the names mean in the function literals inside its function, so each depth has its rounds.
    const depths = new Map<string, number>();
    return inFile.filter(({ fix }) => {
      const assumption = assumptionOf(fix);
      if (!assumption) return edits.add(fix.edits);
      const { declaration, function: start, depth, text } = assumption;
      if (!depths.has(declaration)) depths.set(declaration, depth);
      if (!assumed.has(start)) assumed.set(start, text);
      return depths.get(declaration) === depth && assumed.get(start) === text && edits.add(fix.edits);
    });
  });
}

/** Plans the fixes for what the checks still find in the changed files. */
async function replan(
  files: WorkingFile[],
  checked: Map<string, CheckedFile>,
  { origin, choose, unwanted }: RoundsContext,
): Promise<{ replanned: Candidate[]; unfixable: Set<string> }> {
  const left = files.map((working) => {
    const file = checked.get(working.path) as CheckedFile;
    return { working, file, findings: origin.select(file) };
  });
  const { dir, signal } = origin.request;
  const overlay = new Map(origin.request.overlay);
  for (const { path, content } of files) overlay.set(path, content);
  const planned = await planFixes(left, { dir, template: origin.template, overlay, signal });

  const replanned: Candidate[] = [];
  const unfixable = new Set<string>();
  for (const { working, findings } of left) {
    for (const finding of findings.filter((finding) => !planned.void.has(finding))) {
      const place = { check: finding.check, file: working.name, ...working.originalPlace(finding) };
      const fix = choose(planned.fixes.get(finding) ?? []);
      if (!fix) unfixable.add(findingKey(place));
      else if (!unwanted.has(findingKey(place))) {
        replanned.push({ file: working, fix, record: { ...place, title: fix.title } });
      }
    }
  }
  return { replanned, unfixable };
}
