import { analyze } from "../analyze.ts";
import { GovetDeferError } from "../core/error.ts";
import type { Report } from "../core/model.ts";
import { sourcesIn } from "../core/source-text.ts";
import type { FixResult } from "../fixes/index.ts";
import type { Formatter } from "../report/format.ts";
import { FORMATS, type FormatName } from "../report/index.ts";
import { statistics } from "../report/statistics.ts";
import { location, plural } from "../report/wording.ts";
import type { CheckInvocation } from "./arguments.ts";
import { adviceOnFirstBaseline } from "./baseline-advice.ts";
import { EXIT, type ExitCode } from "./exit-code.ts";
import { columnsOf, complain, print, tell, wantsColor } from "./output.ts";
import { asMistakenCommand } from "./peers.ts";
import type { Job } from "./progress.ts";
import { writeReports } from "./reports.ts";

export async function check(invocation: CheckInvocation, job: Job): Promise<ExitCode> {
  const { options, format, reports, fixMode, maxWarnings, quiet, color = wantsColor() } = invocation;
  const { dir, signal } = job;
  const { report, fixed, advice } = await checkAndFix(invocation, job).catch(async (thrown) => {
    const error = asMistakenCommand(thrown, options.targets);
    // The file of an earlier run must not pass for this one's.
    if (error instanceof GovetDeferError && error.code !== "ABORTED") {
      await writeReports(reports, { version: 1, diagnostics: [], errors: [{ message: error.message }] }, dir);
    }
    throw error;
  });

  const shown = visible(report, invocation);
  // What a program reads stays as it is, and the counts then go to standard error.
  const countsInstead = invocation.statistics && fixMode !== "diff" && ["pretty", "text"].includes(format);
  if (fixed && fixMode === "diff") {
    await print([color ? (await import("../report/colored-patch.ts")).coloredPatch(fixed.patch) : fixed.patch], signal);
  } else {
    const context = { dir, sources: sourcesIn(dir), color, quiet, columns: columnsOf(process.stdout) };
    const formatter = countsInstead ? await countsFor(format) : await FORMATS[format].load();
    await print(formatter(shown, context), signal);
  }
  if (invocation.statistics && !countsInstead) for (const line of statistics(shown.diagnostics)) tell(line);
  const written = await writeReports(reports, shown, dir);
  tellOfGaps(report, quiet);
  if (options.updateBaseline) tell(`Recorded ${plural(report.baselined ?? 0, "finding")} in the baseline.`);
  if (advice) tell(advice);
  const warnings = report.diagnostics.filter(({ severity }) => severity === "warn").length;
  if (warnings > maxWarnings) tell(`Too many warnings: ${warnings}, and --max-warnings allows ${maxWarnings}.`);

  const unwritten = !written || fixed?.skipped.some(({ reason }) => reason === "unwritable");
  if (report.errors.length > 0 || unwritten) return EXIT.failed;
  return report.diagnostics.length > warnings || warnings > maxWarnings ? EXIT.findings : EXIT.clean;
}

interface Outcome {
  report: Report;
  fixed?: FixResult;
  advice?: string;
}

async function checkAndFix(invocation: CheckInvocation, job: Job): Promise<Outcome> {
  const { options, format, reports, fixMode, unsafe } = invocation;
  const { dir, signal, progress } = job;
  const showsFixes = [{ format }, ...reports].some(({ format }) => FORMATS[format].showsFixes);
  const onProgress = progress.update;
  const look = (fixes: boolean) => progress.during(analyze(dir, { ...options, fixes, signal, onProgress }));

  const advice = await adviceOnFirstBaseline(dir, options);
  const report = await look(showsFixes || fixMode !== undefined);
  if (!fixMode) return { report, advice };
  const { applyFixes } = await import("../fixes/index.ts");
  const dryRun = fixMode === "diff";
  const fixed = await progress.during(applyFixes(visible(report, invocation), { unsafe, dryRun, signal, onProgress }));
  tellOfFixes(fixed, dryRun);
  if (invocation.interactive) {
    const { review } = await import("./review.ts");
    const { color = wantsColor() } = invocation;
    const lookAgain = async () => visible(await look(true), invocation);
    fixed.skipped.push(...(await review(await lookAgain(), { ...job, color, look: lookAgain })));
    return { report: await look(showsFixes), fixed };
  }
  return { report: !dryRun && fixed.files.length > 0 ? await look(showsFixes) : report, fixed };
}

async function countsFor(format: FormatName): Promise<Formatter> {
  if (format === "pretty") return (await import("../report/pretty.ts")).prettyCounts;
  return ({ diagnostics }) => statistics(diagnostics).map((line) => `${line}\n`);
}

/** As in ESLint, --quiet neither shows nor fixes a warning, but --max-warnings still counts it. */
function visible(report: Report, { quiet }: CheckInvocation): Report {
  return quiet ? { ...report, diagnostics: report.diagnostics.filter(({ severity }) => severity === "error") } : report;
}

function tellOfFixes({ applied, skipped, files }: FixResult, dryRun: boolean): void {
  for (const fix of skipped) tell(`${location(fix)}: fix skipped: ${fix.message} (${fix.check})`);
  if (applied.length === 0) return;
  const extent = `${plural(applied.length, "fix", "fixes")} to ${plural(files.length, "file")}`;
  tell(dryRun ? `Would apply ${extent}.` : `Applied ${extent}.`);
  if (applied.some(({ check }) => check === "missingwrap")) {
    tell("A wrapped error no longer matches with ==. Callers in other packages need errors.Is or errors.As.");
  }
}

function tellOfGaps({ errors, unchecked = [], notes = [] }: Report, quiet: boolean): void {
  for (const { kind, file = "govet-defer", message } of notes) {
    tell(`${location({ file })}: ${kind === "helper" ? "warning" : "note"}: ${message}`);
  }
  const noted = new Set(notes.map(({ file }) => file));
  const others = unchecked.filter((file) => !noted.has(file)).length;
  if (others > 0 && !quiet) {
    const files = plural(others, "file");
    tell(
      `Build constraints left ${files} unchecked. Add --tags or --platform to check them; --format json lists them.`,
    );
  }
  for (const problem of errors) complain(problem);
}
