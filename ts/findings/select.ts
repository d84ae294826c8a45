import type { Config } from "../config/index.ts";
import { CHECKS } from "../core/checks.ts";
import type { CheckedFile, RawFinding } from "../vet/types.ts";

/** Whether the settings ask for this kind of finding at all. */
export function counts(finding: RawFinding, config: Pick<Config, "strictClose">): boolean {
  return config.strictClose || !finding.strict;
}

/** The findings of a file that are switched on, are not another's defect over again, and are not silenced. */
export function selectFindings(
  file: CheckedFile,
  config: Pick<Config, "rulesFor" | "strictClose" | "minor">,
): RawFinding[] {
  const { severities } = config.rulesFor(file.path);
  const switchedOn = file.findings.filter((finding) => severities.has(finding.check) && counts(finding, config));

  // A silenced finding claims its losses too, or silencing a defect would bring it back under another name.
  const firstToSee = new Map<number, number>();
  for (const { check, losses } of switchedOn) {
    for (const loss of losses) firstToSee.set(loss, Math.min(CHECKS.indexOf(check), firstToSee.get(loss) ?? Infinity));
  }
  return switchedOn.filter(
    ({ check, losses, silenced, minor }) =>
      !silenced &&
      !(minor && config.minor === "off") &&
      losses.every((loss) => firstToSee.get(loss) === CHECKS.indexOf(check)),
  );
}
