import type { Diagnostic, Report } from "../core/model.ts";
import type { VetRequest } from "../core/request.ts";
import type { CheckedFile, RawFinding } from "../vet/types.ts";
import type { Template } from "./template.ts";

/** How a report came about, so that fixed code is checked as the original was. */
export interface Origin {
  request: VetRequest;
  files: CheckedFile[];
  template?: Template;
  /** The findings of a file that the settings and comments leave, before any baseline or revision narrows them. */
  select: (file: CheckedFile) => RawFinding[];
}

const origins = new WeakMap<Diagnostic, Origin>();

/** The origin goes with each diagnostic, so that it survives `{ ...report, diagnostics: someOfThem }`. */
export function rememberOrigin(report: Report, origin: Origin): void {
  for (const diagnostic of report.diagnostics) {
    if (diagnostic.fixes.length > 0) origins.set(diagnostic, origin);
  }
}

/** Nothing for a diagnostic that was copied, as through JSON. */
export function originOf(diagnostic: Diagnostic): Origin | undefined {
  return origins.get(diagnostic);
}
