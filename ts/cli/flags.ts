// The command line's options, as yargs takes them.
import type { Options } from "yargs";
import { PRESETS } from "../config/template-source.ts";
import { FORMATS } from "../report/index.ts";

const SCOPE = "What to check:";
const FINDINGS = "What to report:";
const FIXES = "Fixes:";
const OUTPUT = "Output:";

const takesValue = (describe: string, group?: string) =>
  ({ type: "string", requiresArg: true, describe, group }) as const;
const isSwitch = (describe: string, group?: string) => ({ type: "boolean", describe, group }) as const;

export const CHECK_FLAGS = {
  tags: takesValue("Build tags, separated by commas", SCOPE),
  platform: takesValue("Also check for os/arch; may be repeated", SCOPE),
  tests: isSwitch("Check test files; --no-tests leaves them out", SCOPE),
  shard: takesValue("Check part i/n of the packages", SCOPE),
  compile: isSwitch("Use plain go vet, which compiles; --no-compile never does", SCOPE),
  config: takesValue("The settings file; --no-config reads none", SCOPE),

  only: takesValue("Report just these checks, separated by commas", FINDINGS),
  enable: takesValue("Switch these checks on", FINDINGS),
  disable: takesValue("Switch these checks off", FINDINGS),
  exclude: takesValue("A glob of files not to report on; may be repeated", FINDINGS),
  "new-from-rev": takesValue("Only findings that a change since this git revision touches", FINDINGS),
  baseline: takesValue("Hide the findings in this file; --no-baseline shows all", FINDINGS),
  "update-baseline": isSwitch("Record today's findings in the baseline", FINDINGS),

  fix: isSwitch("Apply the safe fixes, then report what is left", FIXES),
  diff: isSwitch("Print the fixes as a patch, and change nothing", FIXES),
  "unsafe-fixes": isSwitch("With --fix or --diff, take the suggestions too", FIXES),
  template: takesValue("The template file of missingwrap", FIXES),
  preset: takesValue(`A built-in template: ${PRESETS.join(", ")}`, FIXES),

  format: takesValue(`One of ${Object.keys(FORMATS).join(", ")}; by default pretty`, OUTPUT),
  color: isSwitch("Force colours; --no-color turns them off", OUTPUT),
} satisfies Record<string, Options>;

export const INIT_FLAGS = {
  output: { ...takesValue("The template's file; by default deferror.tmpl"), alias: "o" },
  preset: takesValue(`What it starts from: ${PRESETS.join(", ")}`),
  helpers: takesValue("Also write the Go helper package into this folder"),
  force: isSwitch("Overwrite files that exist"),
} satisfies Record<string, Options>;

/** Editors pass these to every server that they start. */
export const LSP_FLAGS = {
  stdio: isSwitch("Talk over standard input and output, as it always does"),
  clientProcessId: { type: "string", hidden: true },
} satisfies Record<string, Options>;
