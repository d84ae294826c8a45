import { RULES } from "../core/checks.ts";
import type { Diagnostic } from "../core/model.ts";
import { plural } from "./wording.ts";

/** A line for each check that has findings, with the largest count first. */
export function statistics(diagnostics: Diagnostic[]): string[] {
  const groups = RULES.map((check) => ({ check, found: diagnostics.filter((each) => each.check === check) }))
    .filter(({ found }) => found.length > 0)
    .sort((a, b) => b.found.length - a.found.length);
  const digits = String(groups[0]?.found.length).length;
  const width = Math.max(...groups.map(({ check }) => check.length));
  return groups.map(({ check, found }) =>
    `${String(found.length).padStart(digits)}  ${check.padEnd(width)}  ${details(found)}`.trimEnd(),
  );
}

function details(found: Diagnostic[]): string {
  const warnings = found.filter(({ severity }) => severity === "warn").length;
  const minors = found.filter(({ minor }) => minor).length;
  const fixable = found.filter(({ fixes }) => fixes.some(({ safe }) => safe)).length;
  return [warnings && plural(warnings, "warning"), minors && `${minors} minor`, fixable && `${fixable} fixable`]
    .filter(Boolean)
    .join(", ");
}
