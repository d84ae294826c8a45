import type { Report } from "../core/model.ts";
import { location, printable } from "./wording.ts";

export function* text(report: Report): Iterable<string> {
  for (const diagnostic of report.diagnostics) {
    yield `${location(diagnostic)}: ${printable(diagnostic.message)} (${diagnostic.check})\n`;
  }
}
