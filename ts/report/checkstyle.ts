import type { Report } from "../core/model.ts";
import { printable } from "./wording.ts";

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

  yield '<?xml version="1.0" encoding="UTF-8"?>\n<checkstyle version="4.3">\n';
  for (const [name, elements] of byFile) {
    yield `  <file ${listed({ name })}>\n`;
    yield* elements;
    yield "  </file>\n";
  }
  yield "</checkstyle>\n";
}

type Attributes = Record<string, string | number>;

const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };

function listed(attributes: Attributes): string {
  return Object.entries(attributes)
    .map(([name, value]) => `${name}="${escaped(String(value))}"`)
    .join(" ");
}

/** XML has no way to hold most control characters, not even as references, so those are spelt out. */
function escaped(value: string): string {
  const quoted = value.replace(/[&<>"\t\n\r]/g, (character) => ENTITIES[character] ?? `&#${character.charCodeAt(0)};`);
  return printable(quoted).replace(/[\uFFFE\uFFFF]/g, "\uFFFD");
}
