import type { Config } from "../config/index.ts";
import type { Diagnostic, Fix, Note, Problem, Report } from "../core/model.ts";
import { relativePath } from "../core/relative-path.ts";
import type { FileFindings, Finding } from "../findings/finding.ts";

export interface Outcome {
  found: FileFindings[];
  fixes: ReadonlyMap<Finding, Fix[]>;
  errors: Problem[];
  unchecked: string[];
  baselined?: number;
  notes: Note[];
}

/** Puts a run's outcome into its public form: relative paths, and an order that is the same on every machine. */
export function assembleReport({ found, fixes, errors, unchecked, baselined, notes }: Outcome, config: Config): Report {
  const names = new Map<string, string>();
  const nameOf = (file: string) => {
    const name = names.get(file) ?? relativePath(config.request.dir, file);
    names.set(file, name);
    return name;
  };

  const severityOf = (file: string, { check, minor }: Finding) =>
    minor && config.minor === "warn" ? "warn" : (config.rulesFor(file).severities.get(check) ?? "error");

  const diagnostics = found.flatMap(({ file, findings }) =>
    findings.map(
      (finding): Diagnostic => ({
        check: finding.check,
        severity: severityOf(file.path, finding),
        minor: finding.minor,
        message: finding.message,
        ...placeOf(nameOf(file.path), finding),
        related: finding.related.map((place) => ({ message: place.message, ...placeOf(nameOf(place.path), place) })),
        fixes: fixes.get(finding) ?? [],
      }),
    ),
  );
  const problems = errors.map(
    ({ message, file, line, column }): Problem => ({
      message,
      ...(file ? { file: nameOf(file) } : {}),
      ...(line ? { line } : {}),
      ...(column ? { column } : {}),
    }),
  );
  const named = (note: Note): Note => (note.file ? { ...note, file: nameOf(note.file) } : note);
  return {
    version: 1,
    diagnostics: diagnostics.sort((a, b) => byPlace(a, b) || byText(a.check, b.check) || byText(a.message, b.message)),
    errors: problems.sort((a, b) => byPlace(a, b) || byText(a.message, b.message)),
    ...(unchecked.length > 0 ? { unchecked: unchecked.map(nameOf).sort() } : {}),
    ...(baselined === undefined ? {} : { baselined }),
    ...(notes.length > 0 ? { notes: notes.map(named).sort(byPlace) } : {}),
  };
}

function placeOf(file: string, { line, column, endLine, endColumn }: Finding | Finding["related"][number]) {
  return { file, line, column, endLine, endColumn };
}

const byText = (a: string, b: string) => Number(a > b) - Number(a < b);

const byPlace = (a: Problem, b: Problem) =>
  byText(a.file ?? "", b.file ?? "") || (a.line ?? 0) - (b.line ?? 0) || (a.column ?? 0) - (b.column ?? 0);
