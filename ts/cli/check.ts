import { analyze } from "../analyze.ts";
import type { Report } from "../core/model.ts";
import { sourcesIn } from "../core/source-text.ts";
import type { FixResult } from "../fixes/index.ts";
import { FORMATS } from "../report/index.ts";
import { location, plural } from "../report/wording.ts";
import type { CheckInvocation } from "./arguments.ts";
import { EXIT, type ExitCode } from "./exit-code.ts";
import { complain, print, tell, wantsColor } from "./output.ts";
import type { Job } from "./progress.ts";

/** The width of code frames in a file or a CI log. */
const DEFAULT_COLUMNS = 160;

export async function check(invocation: CheckInvocation, { dir, signal, progress }: Job): Promise<ExitCode> {
  const { options, format, mend, unsafe, color } = invocation;
  const { load, showsFixes } = FORMATS[format];
  const onProgress = progress.update;
  const look = (fixes: boolean) => progress.during(analyze(dir, { ...options, fixes, signal, onProgress }));

  let report = await look(showsFixes || mend !== undefined);
  let fixed: FixResult | undefined;
  if (mend) {
    const { applyFixes } = await import("../fixes/index.ts");
    fixed = await progress.during(applyFixes(report, { unsafe, dryRun: mend === "diff", signal, onProgress }));
    tellOfFixes(fixed, mend);
    if (mend === "fix" && fixed.files.length > 0) report = await look(showsFixes);
  }

  const columns = process.stdout.columns || DEFAULT_COLUMNS;
  const context = { dir, sources: sourcesIn(dir), color: color ?? wantsColor(), columns };
  await print(fixed && mend === "diff" ? [fixed.patch] : (await load())(report, context), signal);
  tellOfGaps(report);
  if (options.updateBaseline) tell(`Recorded ${plural(report.baselined ?? 0, "finding")} in the baseline.`);

  if (report.errors.length > 0 || fixed?.skipped.some(({ reason }) => reason === "unwritable")) return EXIT.failed;
  return report.diagnostics.some(({ severity }) => severity === "error") ? EXIT.findings : EXIT.clean;
}

function tellOfFixes({ applied, skipped, files }: FixResult, mend: "fix" | "diff"): void {
  for (const fix of skipped) tell(`${location(fix)}: fix left out: ${fix.message} (${fix.check})`);
  if (applied.length === 0) return;
  const extent = `${plural(applied.length, "fix", "fixes")} to ${plural(files.length, "file")}`;
  tell(mend === "fix" ? `Applied ${extent}.` : `Would apply ${extent}.`);
}

function tellOfGaps({ errors, unchecked = [] }: Report): void {
  if (unchecked.length > 0) {
    const files = plural(unchecked.length, "file");
    tell(`Build constraints left ${files} unchecked. Reach them with --tags or --platform; --format json lists them.`);
  }
  for (const problem of errors) complain(problem);
}
