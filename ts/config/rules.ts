// Works out which checks are on for a file, and how severe their findings are.
import { RULES, type RuleName, UNUSED_IGNORE } from "../core/checks.ts";
import type { Severity } from "../core/model.ts";
import type { Settings } from "./settings.ts";
import type { SettingsFile } from "./settings-file.ts";
import type { ValidOptions } from "./valid-options.ts";

export interface Rules {
  /** The checks that are switched on. */
  severities: Map<RuleName, Severity>;
  /** The checks whose ignore comments are reported when they silence nothing. */
  audited: Set<string>;
}

export interface RuleBook {
  /** The rules of a file, by its absolute path. */
  rulesFor(file: string): Rules;
  /** Whether a check may be on for some file. */
  mayUse(rule: RuleName): boolean;
}

type Levels = NonNullable<Settings["checks"]>;

const WARNINGS: string[] = [UNUSED_IGNORE, "lostpanic", "unreleased", "earlyrelease"];

export async function ruleBook(
  options: ValidOptions,
  file: SettingsFile,
  dir: string,
  hasTemplate: boolean,
): Promise<RuleBook> {
  const common: Levels = { missingwrap: hasTemplate ? "error" : "off", ...file.settings.checks };
  // A template given for this one run is meant to be used.
  if ((options.template || options.preset) && common.missingwrap === "off") common.missingwrap = "error";

  // Options win over the settings, and within each an override wins over `checks`.
  const layers = [
    ...(await overridesOf(file.dir, file.settings)),
    { covers: () => true, checks: options.checks ?? {} },
    ...(await overridesOf(dir, options)),
  ];
  const known = new Map<string, Rules>();
  const rulesOf = (applying: typeof layers) => {
    const key = applying.map((layer) => layers.indexOf(layer)).join();
    const rules = known.get(key) ?? combine(common, applying, options);
    known.set(key, rules);
    return rules;
  };
  return {
    rulesFor: (path) => rulesOf(layers.filter(({ covers }) => covers(path))),
    mayUse: (rule) => layers.some((layer) => rulesOf([layer]).severities.has(rule)),
  };
}

interface Layer {
  covers(file: string): boolean;
  checks: Levels;
  isOverride?: boolean;
}

async function overridesOf(dir: string, { overrides = [] }: Pick<Settings, "overrides">): Promise<Layer[]> {
  if (overrides.length === 0) return [];
  const { matcher } = await import("./globs.ts");
  return overrides.map(({ files, checks }) => ({ covers: matcher(dir, [files].flat()), checks, isOverride: true }));
}

function combine(common: Levels, layers: Layer[], { only, enable, disable }: ValidOptions): Rules {
  const levelOf = (rule: RuleName) => {
    const layer = layers.findLast(({ checks }) => checks[rule]);
    return { level: layer?.checks[rule] ?? common[rule], isOverride: layer?.isOverride };
  };
  const isOn = (rule: RuleName, chosen: typeof only) => {
    const { level, isOverride } = levelOf(rule);
    if (disable?.includes(rule)) return false;
    if (enable?.includes(rule)) return true;
    // `only` chooses checks, not files, so an override that exempts some files still holds.
    if (chosen?.includes(rule)) return !(isOverride && level === "off");
    // Under `only`, the comments of the chosen checks are still judged.
    return level !== "off" && (!chosen || rule === UNUSED_IGNORE);
  };
  const severityOf = (rule: RuleName): Severity => {
    const { level } = levelOf(rule);
    return level && level !== "off" ? level : WARNINGS.includes(rule) ? "warn" : "error";
  };
  const on = RULES.filter((rule) => isOn(rule, only));
  // Asking for the comments alone must not switch off the checks that they are judged by.
  const judging = only?.includes(UNUSED_IGNORE) ? RULES.filter((rule) => isOn(rule, undefined)) : [];
  return { severities: new Map(on.map((rule) => [rule, severityOf(rule)])), audited: new Set([...on, ...judging]) };
}
