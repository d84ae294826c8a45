import { readFile, realpath } from "node:fs/promises";
import path from "node:path";
import { setImmediate } from "node:timers/promises";
import { sha256 } from "../../core/checksum.ts";
import { GovetDeferError } from "../../core/error.ts";
import type { Diagnostic, Fix, Report } from "../../core/model.ts";
import { relativePath } from "../../core/relative-path.ts";
import type { CheckedFile } from "../../vet/types.ts";
import { GoSource } from "../gosource/index.ts";
import { type Origin, originOf } from "../origin.ts";
import { inOrder } from "../text-edits.ts";
import { groupBy } from "./group-by.ts";
import { nameInPatch, patchFor } from "./patch.ts";
import { loadProtection } from "./protection.ts";
import { findingKey, fixInRounds } from "./rounds.ts";
import { CHANGED, type FixOptions, type FixRecord, type FixResult, type Obstacle, type SkippedFix } from "./types.ts";
import { type Candidate, WorkingFile } from "./working-file.ts";
import { replaceFile } from "./write.ts";

type Choose = (fixes: Fix[]) => Fix | undefined;

interface Wanted {
  fix: Fix;
  record: FixRecord;
}

/**
 * Applies the safe fixes of a report from `analyze`. Fixed code is type-checked first, and each file is replaced once,
 * atomically. A fix that cannot be applied is named in `skipped`, and costs no other.
 */
export async function applyFixes(report: Report, options: FixOptions = {}): Promise<FixResult> {
  if (!Array.isArray(report?.diagnostics)) {
    throw new GovetDeferError("INVALID_OPTION", "applyFixes needs a report from analyze");
  }
  const choose: Choose = (fixes) => fixes.find(({ safe, edits }) => (safe || options.unsafe) && edits.length > 0);
  return unlessAborted(options, () => run(report, options, choose, choose));
}

/** Applies the suggestion for one finding of a report from `analyze`, and the safe fixes that it brings to light. */
export function applySuggestion(report: Report, diagnostic: Diagnostic, options: FixOptions): Promise<FixResult> {
  const narrowed = { ...report, diagnostics: [diagnostic] };
  const suggested: Choose = (fixes) => fixes.find(({ safe }) => !safe);
  return unlessAborted(options, () => run(narrowed, options, suggested, (fixes) => fixes.find(({ safe }) => safe)));
}

async function unlessAborted(options: FixOptions, work: () => Promise<FixResult>): Promise<FixResult> {
  try {
    options.signal?.throwIfAborted();
    return await work();
  } catch (error) {
    if (!options.signal?.aborted) throw error;
    throw new GovetDeferError("ABORTED", "the run was aborted", { cause: options.signal.reason });
  }
}

/** `first` picks among the fixes of the report, and `choose` among those of later rounds. */
async function run(report: Report, options: FixOptions, first: Choose, choose: Choose): Promise<FixResult> {
  const wanted = report.diagnostics.flatMap(({ fixes, check, file, line, column }) => {
    const fix = first(fixes);
    return fix ? [{ fix, record: { check, title: fix.title, file, line, column } }] : [];
  });
  if (wanted.length === 0) return { applied: [], skipped: [], files: [], patch: "" };

  const origin = originFor(report.diagnostics, options);
  const { dir } = origin.request;
  const { candidates, skipped } = await admit(wanted, origin);
  const problems = (report.errors ?? []).map((error) => ({
    ...error,
    file: error.file && path.resolve(dir, error.file),
  }));
  const unwanted = unwantedFindings(origin, report.diagnostics);
  const leftOut = await fixInRounds(candidates, { origin, problems, choose, unwanted });

  const files = [...new Set(candidates.map(({ file }) => file))].filter(({ applied }) => applied.length > 0);
  const result = await commit(files, origin, options);
  result.skipped = [...skipped, ...leftOut, ...result.skipped].sort(byPlace);
  result.applied.sort(byPlace);
  return result;
}

/** A copied report has lost its settings. Its fixes are checked under the default ones, and bring no others after them. */
function originFor(diagnostics: Diagnostic[], { dir = ".", signal, onProgress }: FixOptions): Origin {
  const listed = new Set(diagnostics.map(({ check, message }) => `${check} ${message}`));
  const origin: Origin = diagnostics.map(originOf).find(Boolean) ?? {
    request: { dir: path.resolve(dir), targets: [], tags: [], platforms: [], tests: true, helpers: [] },
    files: [],
    select: ({ findings }) => findings.filter((f) => !f.silenced && listed.has(`${f.check} ${f.message}`)),
  };
  return { ...origin, request: { ...origin.request, shard: undefined, signal, onProgress } };
}

/** What a baseline, a revision or the caller took out of the report must not be fixed in a later round either. */
function unwantedFindings({ request, files, select }: Origin, reported: Diagnostic[]): Set<string> {
  const names = new Set(reported.map(({ file }) => file));
  const unwanted = new Set<string>();
  for (const checked of files) {
    const file = relativePath(request.dir, checked.path);
    for (const finding of names.has(file) ? select(checked) : []) unwanted.add(findingKey({ ...finding, file }));
  }
  // Also those without a safe fix yet: another fix may make theirs safe.
  for (const diagnostic of reported) unwanted.delete(findingKey(diagnostic));
  return unwanted;
}

/** Reads the files, and turns away the fixes of those that must not be written. */
async function admit(wanted: Wanted[], origin: Origin): Promise<{ candidates: Candidate[]; skipped: SkippedFix[] }> {
  const { dir, overlay, signal } = origin.request;
  const protection = await loadProtection(signal);
  const checked = new Map<string, CheckedFile>(origin.files.map((file) => [file.path, file]));
  const candidates: Candidate[] = [];
  const skipped: SkippedFix[] = [];
  const byName = groupBy(wanted, ({ record }) => record.file);
  const linksOf = await findLinks([...checked.keys(), ...[...byName.keys()].map((name) => path.resolve(dir, name))]);
  const admitted = new Set<string>();
  for (const [name, fixes] of byName) {
    const absolute = path.resolve(dir, name);
    const links = linksOf(absolute);
    if (links.some((link) => admitted.has(link))) continue;
    admitted.add(absolute);
    const elsewhere = links.map((link) => new Set(byName.get(relativePath(dir, link))?.map(editsKey)));
    const unsaved = overlay?.get(absolute);
    const content = unsaved ? Buffer.from(unsaved) : await readFile(absolute).catch(() => undefined);
    const file = new WorkingFile(absolute, name, content ?? Buffer.of(), links);
    const checksum = sha256(file.content);
    const obstacle = content ? await protection(absolute) : CHANGED;
    for (const { fix, record } of fixes) {
      const stale = (fix.sha256 ?? checked.get(absolute)?.sha256 ?? checksum) !== checksum;
      const disputed = elsewhere.some((keys) => !keys.has(editsKey({ fix }))) ? DISPUTED : undefined;
      const own = obstacle ?? (stale ? CHANGED : (disputed ?? misplaced(fix, file)));
      if (own) skipped.push({ ...record, ...own });
      else candidates.push({ file, fix, record });
    }
  }
  return { candidates, skipped };
}

const DISPUTED: Obstacle = {
  reason: "conflict",
  message: "the file is linked into another package, which does not call for the same fix",
};

const editsKey = ({ fix }: Pick<Wanted, "fix">) =>
  JSON.stringify(fix.edits.map(({ start, end, text }) => [start, end, text]));

/** Gives, for one of the paths, the others that lead to the same file. */
async function findLinks(paths: string[]): Promise<(file: string) => string[]> {
  const resolve = async (file: string) => [file, await realpath(file).catch(() => file)] as const;
  const real = new Map(await Promise.all([...new Set(paths)].map(resolve)));
  const groups = groupBy(real.keys(), (file) => real.get(file));
  return (file) => groups.get(real.get(file))?.filter((other) => other !== file) ?? [];
}

function misplaced({ edits }: Fix, { name, content }: WorkingFile): Obstacle | undefined {
  const sorted = edits.toSorted(inOrder);
  const fits = sorted.every(
    ({ file, start, end }, index) =>
      file === name && (sorted[index - 1]?.end ?? 0) <= start && start <= end && end <= content.length,
  );
  return fits ? undefined : { reason: "rejected", message: "its edits overlap, or lie outside the finding's file" };
}

async function commit(files: WorkingFile[], { request }: Origin, { dryRun }: FixOptions): Promise<FixResult> {
  const changes = files.map(({ original, content }) => ({
    before: original.bytes.toString(),
    after: content.toString(),
  }));
  const formatted = await new GoSource(request.dir, request.signal).format(changes);
  // Formatting blocks the event loop, which needs a turn to hear of a signal before anything is written.
  await setImmediate(undefined, { signal: request.signal });
  request.signal?.throwIfAborted();

  const result: Omit<FixResult, "patch"> = { applied: [], skipped: [], files: [] };
  const written: { name: string; before: Buffer; after: Buffer }[] = [];
  for (const [index, file] of files.entries()) {
    const [before, after] = [file.original.bytes, Buffer.from(formatted[index] ?? file.content)];
    const obstacle = dryRun ? undefined : replaceFile(file.path, before, after);
    for (const record of file.applied) {
      if (obstacle) result.skipped.push({ ...record, ...obstacle });
      else result.applied.push(record);
    }
    if (obstacle) continue;
    result.files.push(file.name);
    written.push({ name: nameInPatch(request.dir, file.path), before, after });
  }
  // Most callers never look at the patch.
  let patch: string | undefined;
  return {
    ...result,
    get patch() {
      patch ??= written.map(({ name, before, after }) => patchFor(name, before.toString(), after.toString())).join("");
      return patch;
    },
    set patch(text) {
      patch = text;
    },
  };
}

function byPlace(a: FixRecord, b: FixRecord): number {
  return Number(a.file > b.file) - Number(a.file < b.file) || a.line - b.line || a.column - b.column;
}
