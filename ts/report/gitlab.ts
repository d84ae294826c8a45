import type { Report } from "../core/model.ts";
import { digest } from "../findings/line-digest.ts";
import { checkoutPaths } from "./checkout-path.ts";
import { fingerprinter } from "./fingerprint.ts";
import type { FormatContext } from "./format.ts";
import { jsonDocument, Rows } from "./json-stream.ts";

/** A GitLab Code Quality report. */
export function gitlab(report: Report, context: FormatContext): Iterable<string> {
  return jsonDocument(new Rows(issues(report, context)));
}

function* issues(report: Report, { dir, sources }: FormatContext) {
  const pathOf = checkoutPaths(dir, process.env.CI_PROJECT_DIR);
  const fingerprint = fingerprinter(sources);
  for (const diagnostic of report.diagnostics) {
    const path = pathOf(diagnostic.file);
    yield {
      description: diagnostic.message,
      check_name: diagnostic.check,
      fingerprint: fingerprint(diagnostic, path),
      severity: diagnostic.severity === "warn" ? "minor" : "major",
      location: { path, lines: { begin: diagnostic.line, end: diagnostic.endLine } },
    };
  }
  // The format has no place for errors, and an empty list would read as clean code.
  for (const { message, file = ".", line = 1, column = 1 } of report.errors) {
    yield {
      description: message,
      check_name: "govet-defer",
      fingerprint: digest(pathOf(file), line, column, message),
      severity: "blocker",
      location: { path: pathOf(file) || ".", lines: { begin: line } },
    };
  }
}
