import type { Report } from "../core/model.ts";
import { jsonDocument, Rows } from "./json-stream.ts";

export function json(report: Report): Iterable<string> {
  return jsonDocument({ ...report, diagnostics: new Rows(report.diagnostics), errors: new Rows(report.errors) });
}
