// Narrows all that the analyzers found to what the user asked to see.

import type { Config } from "../config/index.ts";
import { UNUSED_IGNORE } from "../core/checks.ts";
import type { CheckedFile, RawFinding, VetResult } from "../vet/types.ts";
import type { FileFindings } from "./finding.ts";
import { selectFindings } from "./select.ts";
import { unusedIgnores } from "./unused-ignores.ts";

export interface Filters {
  /** The analyzers' findings that the settings and comments leave. */
  select(file: CheckedFile): RawFinding[];
  /** The findings about a file's ignore comments. */
  audit(file: CheckedFile): FileFindings["findings"];
  /** Takes out what the baseline knows, and what is older than the revision. */
  narrow(found: FileFindings[]): Promise<{ found: FileFindings[]; baselined?: number }>;
  isExcluded(file: string): boolean;
  /** The errors and unchecked files that concern code which is not excluded. */
  gaps(result: VetResult): Pick<VetResult, "errors" | "unchecked">;
}

/** Reads the baseline and asks git at once, so that a fault in either does not wait for the checks. */
export async function openFilters(config: Config): Promise<Filters> {
  const isExcluded = await excluder(config.exclude);
  const isReported = (file: CheckedFile) => (config.generated || !file.generated) && !isExcluded(file.path);
  const select: Filters["select"] = (file) =>
    file.findings.length > 0 && isReported(file) ? selectFindings(file, config) : [];
  const audit: Filters["audit"] = (file) =>
    file.directives.length > 0 && config.rulesFor(file.path).severities.has(UNUSED_IGNORE) && isReported(file)
      ? unusedIgnores(file, config)
      : [];

  const baseline = config.baseline && (await (await import("./baseline.ts")).openBaseline(config.baseline, config));
  const onlyNew =
    config.newFromRev === undefined
      ? undefined
      : await (await import("./new-from-rev.ts")).newSince(config.newFromRev, config, (file) => [
          ...select(file),
          ...audit(file),
        ]);

  return {
    select,
    audit,
    isExcluded,
    async narrow(all) {
      const unknown = baseline?.hide(all) ?? all;
      return { found: (await onlyNew?.(unknown)) ?? unknown, baselined: baseline && total(all) - total(unknown) };
    },
    gaps: ({ errors, unchecked }) => ({
      errors: errors.filter(({ costs = [] }) => costs.length === 0 || !costs.every(isExcluded)),
      unchecked: unchecked.filter((file) => !isExcluded(file)),
    }),
  };
}

async function excluder(lists: Config["exclude"]): Promise<(file: string) => boolean> {
  if (lists.length === 0) return () => false;
  const { matcher } = await import("../config/globs.ts");
  const matchers = lists.map(({ dir, globs }) => matcher(dir, globs));
  return (file) => matchers.some((covers) => covers(file));
}

const total = (found: FileFindings[]) => found.reduce((sum, { findings }) => sum + findings.length, 0);
