import picocolors from "picocolors";
import type { Diagnostic, Report } from "../core/model.ts";
import { codeFrame } from "./code-frame.ts";
import { widthOf } from "./excerpt.ts";
import type { FormatContext } from "./format.ts";
import { statistics } from "./statistics.ts";
import { location, plural, printable } from "./wording.ts";
import { wrap } from "./wrap.ts";

type Colors = ReturnType<typeof picocolors.createColors>;

export function* pretty(report: Report, context: FormatContext): Iterable<string> {
  const colors = picocolors.createColors(context.color);
  const { columns } = context;
  if (report.diagnostics.length > 0) {
    const wrapped = (text: string) => wrap(text, columns, "    ", widthOf).join("\n");

    for (const diagnostic of report.diagnostics.filter(({ minor }) => !minor)) {
      const palette = { accent: accentOf(diagnostic, colors), related: colors.cyan, gutter: colors.dim };
      const frame = codeFrame(diagnostic, context, palette);
      yield `${[wrapped(heading(diagnostic, colors)), "", ...frame, ...offers(diagnostic, colors).map(wrapped)].join("\n")}\n\n`;
    }
    const minors = report.diagnostics.filter(({ minor }) => minor);
    if (minors.length > 0) {
      yield `${wrapped(colors.bold("Minor findings, which lose no failure:"))}\n`;
      for (const diagnostic of minors) yield `${wrapped(heading(diagnostic, colors))}\n`;
      yield "\n";
    }
  }
  yield* ending(report, context, colors);
}

/** The same, with a count for each check in place of the findings. */
export function* prettyCounts(report: Report, context: FormatContext): Iterable<string> {
  if (report.diagnostics.length > 0) yield `${statistics(report.diagnostics).join("\n")}\n\n`;
  yield* ending(report, context, picocolors.createColors(context.color));
}

const ending = (report: Report, context: FormatContext, colors: Colors) =>
  summary(report, context, colors).map((line) => `${wrap(line, context.columns).join("\n")}\n`);

const accentOf = ({ severity }: Diagnostic, colors: Colors) => (severity === "warn" ? colors.yellow : colors.red);

function heading(diagnostic: Diagnostic, colors: Colors): string {
  const { check, severity, message } = diagnostic;
  const label = accentOf(diagnostic, colors)(severity === "warn" ? `${check} (warn)` : check);
  return `${colors.bold(location(diagnostic))}  ${label}  ${printable(message)}`;
}

function offers({ fixes }: Diagnostic, colors: Colors): string[] {
  return fixes.flatMap(({ title, safe, reason }) => {
    const [kind, flags] = safe ? ["fix:", "(--fix)"] : ["suggestion:", "(--fix --unsafe-fixes)"];
    const offer = `  ${colors.green(kind)} ${printable(title)} ${colors.dim(flags)}`;
    return reason ? [offer, `    ${printable(reason)}`] : [offer];
  });
}

function summary(
  { diagnostics, errors, baselined, notes = [] }: Report,
  { quiet }: FormatContext,
  colors: Colors,
): string[] {
  const lines = [];
  const minors = diagnostics.filter(({ minor }) => minor);
  const others = diagnostics.filter(({ minor }) => !minor);
  if (others.length > 0) lines.push(tally(others, "finding", colors));
  if (minors.length > 0) {
    const fail = minors.some(({ severity }) => severity === "error");
    const advice = fail ? "--minor warn lets them pass, and --minor off hides them." : "--minor off hides them.";
    lines.push(`${tally(minors, "minor finding", colors)} ${advice}`);
  }
  const [first] = [...others, ...minors];
  if (first) lines.push(colors.dim(`To learn about a check: govet-defer explain ${first.check}`));
  else if (errors.length === 0) lines.push(colors.green(quiet ? "No errors." : "No findings."));

  if (baselined) lines.push(colors.dim(`The baseline hides ${plural(baselined, "known finding")}.`));
  const skipped = notes.filter(({ kind }) => kind === "skipped").length;
  if (skipped > 0) lines.push(colors.yellow(`${plural(skipped, "file was", "files were")} skipped.`));
  if (errors.length > 0) {
    lines.push(colors.red(`Some code could not be checked, because of ${plural(errors.length, "error")}.`));
  }
  return lines;
}

function tally(diagnostics: Diagnostic[], noun: string, colors: Colors): string {
  const files = new Set(diagnostics.map(({ file }) => file)).size;
  const warnings = diagnostics.filter(({ severity }) => severity === "warn").length;
  const fixable = diagnostics.filter(({ fixes }) => fixes.some(({ safe }) => safe)).length;
  const total = `${plural(diagnostics.length, noun)} in ${plural(files, "file")}`;
  return (
    colors.bold(warnings > 0 ? `${total} (${plural(warnings, "warning")}).` : `${total}.`) +
    (fixable > 0 ? ` ${fixable} can be fixed with --fix.` : "")
  );
}
