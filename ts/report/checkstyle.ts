import type { Report } from "../core/model.ts";
import { type Attributes, listed, XML_HEADER } from "./xml.ts";

export function* checkstyle(report: Report): Iterable<string> {
  const byFile = new Map<string, string[]>();
  const add = (file: string, attributes: Attributes) => {
    const elements = byFile.get(file) ?? [];
    byFile.set(file, elements);
    elements.push(`    <error ${listed(attributes)}/>\n`);
  };
  for (const { check, severity, message, file, line, column } of report.diagnostics) {
    add(file, {
      line,
      column,
      severity: severity === "warn" ? "warning" : "error",
      message,
      source: `govet-defer.${check}`,
    });
  }
  for (const { message, file = ".", line = 1, column = 1 } of report.errors) {
    add(file, { line, column, severity: "error", message, source: "govet-defer" });
  }

  yield `${XML_HEADER}<checkstyle version="4.3">\n`;
  for (const [name, elements] of byFile) {
    yield `  <file ${listed({ name })}>\n`;
    yield* elements;
    yield "  </file>\n";
  }
  yield "</checkstyle>\n";
}
