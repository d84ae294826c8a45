import picocolors from "picocolors";
import type { Diagnostic, Report } from "../core/model.ts";
import type { FormatContext } from "./format.ts";
import { location, plural, printable } from "./wording.ts";

type Colors = ReturnType<typeof picocolors.createColors>;

export async function* pretty(report: Report, context: FormatContext): AsyncIterable<string> {
  const colors = picocolors.createColors(context.color);
  if (report.diagnostics.length > 0) {
    // Its tables of character widths are slow to load, and a clean run has no use for them.
    const { codeFrame } = await import("./code-frame.ts");
    for (const diagnostic of report.diagnostics) {
      const accent = diagnostic.severity === "warn" ? colors.yellow : colors.red;
      const label = diagnostic.severity === "warn" ? `${diagnostic.check} (warn)` : diagnostic.check;
      const heading = `${colors.bold(location(diagnostic))}  ${accent(label)}  ${printable(diagnostic.message)}`;
      const frame = codeFrame(diagnostic, context, { accent, related: colors.cyan, gutter: colors.dim });
      yield `${[heading, "", ...frame, ...offers(diagnostic, colors)].join("\n")}\n\n`;
    }
  }
  yield `${summary(report, colors).join("\n")}\n`;
}

function offers({ fixes }: Diagnostic, colors: Colors): string[] {
  return fixes.map(({ title, safe }) => {
    const [kind, flags] = safe ? ["fix:", "(--fix)"] : ["suggestion:", "(--fix --unsafe-fixes)"];
    return `  ${colors.green(kind)} ${printable(title)} ${colors.dim(flags)}`;
  });
}

function summary({ diagnostics, errors, baselined }: Report, colors: Colors): string[] {
  const lines = [];
  if (diagnostics.length > 0) {
    const files = new Set(diagnostics.map(({ file }) => file)).size;
    const warnings = diagnostics.filter(({ severity }) => severity === "warn").length;
    const fixable = diagnostics.filter(({ fixes }) => fixes.some(({ safe }) => safe)).length;
    const total = `${plural(diagnostics.length, "finding")} in ${plural(files, "file")}`;
    lines.push(
      colors.bold(warnings > 0 ? `${total} (${plural(warnings, "warning")}).` : `${total}.`) +
        (fixable > 0 ? ` ${fixable} can be fixed with --fix.` : ""),
      colors.dim(`To learn about a check: govet-defer explain ${diagnostics[0]?.check}`),
    );
  } else if (errors.length === 0) {
    lines.push(colors.green("No findings."));
  }
  if (baselined) lines.push(colors.dim(`The baseline holds ${plural(baselined, "known finding")}.`));
  if (errors.length > 0) {
    lines.push(colors.red(`Some code could not be checked, because of ${plural(errors.length, "error")}.`));
  }
  return lines;
}
