import { type Config, resolveConfig } from "./config/index.ts";
import type { AnalyzeOptions } from "./config/options.ts";
import { unreadSettings } from "./config/unread-settings.ts";
import { GovetDeferError } from "./core/error.ts";
import type { Fix, Report } from "./core/model.ts";
import type { VetRequest } from "./core/request.ts";
import { helperNotes } from "./findings/helper-notes.ts";
import { openFilters } from "./findings/index.ts";
import type { Template } from "./fixes/index.ts";
import { rememberOrigin } from "./fixes/origin.ts";
import { assembleReport } from "./report/assemble.ts";
import { vet } from "./vet/index.ts";
import type { CheckedFile, RawFinding, VetResult } from "./vet/types.ts";
import { excuseStrays, withoutSkipped } from "./workspace/skipped.ts";

/**
 * Checks the Go code in `dir`. A package that cannot be checked goes into the report's `errors`.
 * Rejects with a `GovetDeferError` when nothing could run, or when `options.signal` is aborted.
 */
export async function analyze(dir: string, options: AnalyzeOptions = {}): Promise<Report> {
  return (await analyzeWith(await resolveConfig(dir, options))).report;
}

export interface Analysis {
  report: Report;
  /** The absolute paths of the files that were checked. */
  checked: string[];
}

/** `analyze` for the language server, which adds unsaved text to the request. @internal */
export async function analyzeWith(config: Config): Promise<Analysis> {
  try {
    return await run(config);
  } catch (error) {
    // Each stage fails in its own way when its child process is ended under it.
    if (!config.request.signal?.aborted) throw error;
    throw new GovetDeferError("ABORTED", "the run was aborted", { cause: config.request.signal.reason });
  }
}

// Most runs find nothing to fix, and should not pay for loading the code that does.
const loadFixes = () => import("./fixes/index.ts");

async function run(config: Config): Promise<Analysis> {
  const { request } = config;
  const { dir, signal } = request;
  signal?.throwIfAborted();
  const filters = await openFilters(config);
  const template = config.template && (await (await loadFixes()).loadTemplate(config.template, { dir, signal }));

  const result = await vetTargets(request);
  const selected = result.files.map((file) => ({ file, findings: filters.select(file) }));
  const planned = await plan(selected, template, config);
  signal?.throwIfAborted();

  const { found, baselined } = await filters.narrow(
    selected.map(({ file, findings }) => ({
      file,
      findings: [...findings.filter((finding) => !planned.void.has(finding)), ...filters.audit(file)],
    })),
  );
  const fixes = config.fixes ? planned.fixes : new Map();
  const checked = result.files.map((file) => file.path);
  const reported = checked.filter((file) => !filters.isExcluded(file));
  const notes = [
    ...(result.notes ?? []).filter(({ file }) => !file || !filters.isExcluded(file)),
    ...helperNotes(request.helpers, result.files),
    ...(config.search ? unreadSettings(config.search, reported) : []),
  ];
  const report = assembleReport({ found, fixes, baselined, notes, ...filters.gaps(result) }, config);
  rememberOrigin(report, { request, files: result.files, template, select: filters.select });
  return { report, checked };
}

/** Checks what the user has named, but for the files that no build uses. */
async function vetTargets(request: VetRequest): Promise<VetResult> {
  const { targets, notes } = withoutSkipped(request);
  if (targets.length === 0 && notes.length > 0) return { files: [], errors: [], unchecked: [], notes };
  const result = await vet({ ...request, targets });
  const excused = await excuseStrays(result.errors, request);
  return { ...result, errors: excused.errors, notes: [...notes, ...(result.notes ?? []), ...excused.notes] };
}

/** missingwrap is planned even where no fixes are wanted, since its template decides whether there is a finding. */
async function plan(
  selected: { file: CheckedFile; findings: RawFinding[] }[],
  template: Template | undefined,
  { fixes, request: { dir, overlay, signal } }: Config,
): Promise<{ fixes: Map<RawFinding, Fix[]>; void: Set<RawFinding> }> {
  const needsPlan = (finding: RawFinding) => finding.plan !== undefined && (fixes || finding.check === "missingwrap");
  const files = selected
    .map(({ file, findings }) => ({ file, findings: findings.filter(needsPlan) }))
    .filter(({ findings }) => findings.length > 0);
  if (files.length === 0) return { fixes: new Map(), void: new Set() };
  return (await loadFixes()).planFixes(files, { dir, template, overlay, signal });
}
