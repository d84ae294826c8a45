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
  /** Takes out what the baseline knows, and what no change touches. */
  narrow(found: FileFindings[]): { found: FileFindings[]; baselined?: number };
  /** The errors and unchecked files that concern code which is not excluded. */
  gaps(result: VetResult): Pick<VetResult, "errors" | "unchecked">;
}

/** Reads the baseline and asks git at once, so that a fault in either does not wait for the checks. */
export async function openFilters(config: Config): Promise<Filters> {
  const { exclude, baseline: baselineOptions, newFromRev, severities } = config;
  const isExcluded = exclude.length > 0 ? (await import("./exclude.ts")).excluder(exclude) : () => false;
  const baseline = baselineOptions && (await (await import("./baseline.ts")).openBaseline(baselineOptions, severities));
  const onlyNew =
    newFromRev === undefined
      ? undefined
      : await (await import("./new-from-rev.ts")).newSince(newFromRev, config.root, config.request.signal);

  const isReported = (file: CheckedFile) => (config.generated || !file.generated) && !isExcluded(file.path);

  return {
    select: (file) => (file.findings.length > 0 && isReported(file) ? selectFindings(file, config) : []),
    audit: (file) =>
      file.directives.length > 0 && severities.has(UNUSED_IGNORE) && isReported(file)
        ? unusedIgnores(file, config)
        : [],
    narrow(all) {
      const unknown = baseline?.hide(all) ?? all;
      return { found: onlyNew ? unknown.map(onlyNew) : unknown, baselined: baseline && total(all) - total(unknown) };
    },
    gaps: ({ errors, unchecked }) => ({
      errors: errors.filter(({ costs = [] }) => costs.length === 0 || !costs.every(isExcluded)),
      unchecked: unchecked.filter((file) => !isExcluded(file)),
    }),
  };
}

const total = (found: FileFindings[]) => found.reduce((sum, { findings }) => sum + findings.length, 0);
