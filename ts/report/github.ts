import type { Report } from "../core/model.ts";
import { checkoutPaths } from "./checkout-path.ts";
import type { FormatContext } from "./format.ts";
import { printable } from "./wording.ts";

/** Workflow commands, which GitHub Actions shows as annotations. */
export function* github(report: Report, { dir }: FormatContext): Iterable<string> {
  const pathOf = checkoutPaths(dir, process.env.GITHUB_WORKSPACE);
  for (const { check, severity, message, file, line, column, endLine, endColumn } of report.diagnostics) {
    // GitHub takes columns only within one line.
    const columns = line === endLine ? { col: column, endColumn } : {};
    const properties = { file: pathOf(file), line, endLine, ...columns, title: `govet-defer (${check})` };
    yield command(severity === "warn" ? "warning" : "error", properties, message);
  }
  for (const { message, file, line, column } of report.errors) {
    yield command(
      "error",
      { file: file && pathOf(file), line, col: column, title: "govet-defer (not checked)" },
      message,
    );
  }
}

function command(name: string, properties: Record<string, string | number | undefined>, message: string): string {
  const given = Object.entries(properties).filter(([, value]) => value !== undefined);
  const listed = given.map(([key, value]) => `${key}=${String(value).replace(/[%\r\n:,]/g, encodeURIComponent)}`);
  return `${printable(`::${name} ${listed.join(",")}::${message.replace(/[%\r\n]/g, encodeURIComponent)}`)}\n`;
}
