// The commands and their options. Parsing, help and shell completion all read these tables.
import { LEVELS } from "../config/levels.ts";
import { PRESETS } from "../config/template-source.ts";
import { RULES } from "../core/checks.ts";
import { FORMATS } from "../report/index.ts";

export interface Flag {
  describe?: string;
  /** The name of its value in the help. A switch has none. */
  value?: string;
  /** What the shell offers for the value. */
  choices?: readonly string[];
  alias?: string;
  group?: string;
}

export interface Command {
  describe: string;
  flags: Record<string, Flag>;
  /** The one argument that it may take. */
  operand?: { name: string; choices: readonly string[] };
}

const FORMAT_NAMES = Object.keys(FORMATS);

const inGroup = <Name extends string>(group: string, flags: Record<Name, Flag>) =>
  Object.fromEntries(Object.entries<Flag>(flags).map(([name, flag]) => [name, { ...flag, group }])) as typeof flags;

export const CHECK_FLAGS = {
  ...inGroup("What to check", {
    tags: { value: "TAGS", describe: "Build tags, separated by commas" },
    platform: { value: "OS/ARCH", describe: "Check for this platform too; may be repeated" },
    tests: { describe: "Check test files; --no-tests leaves them out" },
    shard: { value: "I/N", describe: "Check part I of N of the packages" },
    compile: { describe: "Use plain go vet, which compiles the dependencies" },
    config: { value: "FILE", describe: "The settings file; --no-config reads none" },
  }),
  ...inGroup("What to report", {
    only: { value: "CHECKS", choices: RULES, describe: "Report only these checks, separated by commas" },
    enable: { value: "CHECKS", choices: RULES, describe: "Switch these checks on" },
    disable: { value: "CHECKS", choices: RULES, describe: "Switch these checks off" },
    minor: { value: "LEVEL", choices: LEVELS, describe: `The severity of minor findings: ${LEVELS.join(", ")}` },
    quiet: { describe: "Report errors only, and no warnings" },
    "max-warnings": { value: "N", describe: "Fail if there are more than N warnings" },
    exclude: { value: "GLOB", describe: "Do not report on these files; may be repeated" },
    "new-from-rev": {
      value: "REV",
      describe: "Report only what is new since this git revision, or since the merge base of main...HEAD",
    },
    baseline: { value: "FILE", describe: "Hide the findings in this file; --no-baseline shows all" },
    "update-baseline": { describe: "Record today's findings in the baseline" },
  }),
  ...inGroup("Fixes", {
    fix: { describe: "Apply the safe fixes, then report what is left" },
    diff: { describe: "Print the fixes as a patch, and change nothing" },
    "unsafe-fixes": { describe: "With --fix or --diff, apply the suggestions too" },
    interactive: { describe: "With --fix, show each suggestion and ask whether to apply it" },
    template: { value: "FILE", describe: "The template of missingwrap" },
    preset: { value: "NAME", choices: PRESETS, describe: `A built-in template: ${PRESETS.join(", ")}` },
  }),
  ...inGroup("Output", {
    format: { value: "FORMAT", choices: FORMAT_NAMES, describe: `${FORMAT_NAMES.join(", ")}; by default pretty` },
    report: { value: "FORMAT=FILE", describe: "Also write a report to a file; may be repeated" },
    statistics: { describe: "Show a count for each check, in place of the findings" },
    color: { describe: "Force colours; --no-color turns them off" },
  }),
};

export const INIT_FLAGS = {
  output: { value: "FILE", alias: "o", describe: "Where to write the template; by default deferror.tmpl" },
  preset: { value: "NAME", choices: PRESETS, describe: `What it starts from: ${PRESETS.join(", ")}` },
  helpers: { value: "DIR", describe: "Also write the Go helper package into this folder" },
  force: { describe: "Overwrite files that exist" },
} satisfies Record<string, Flag>;

export const COMMON_FLAGS = {
  help: { alias: "h", describe: "Show this help" },
  version: { describe: "Show the version, as -v alone does" },
} satisfies Record<string, Flag>;

export const SHELLS = ["bash", "zsh"] as const;

const commands = {
  init: { describe: "Write a template, and on request the Go helper package", flags: INIT_FLAGS },
  explain: {
    describe: "Say why a check matters, or list the checks",
    flags: {},
    operand: { name: "check", choices: RULES },
  },
  vettool: { describe: "Print the vettool's path, for go vet -vettool", flags: {} },
  lsp: {
    describe: "Serve findings and fixes to an editor",
    // Editors pass these to every server that they start.
    flags: { stdio: { describe: "Use standard input and output, as it always does" }, clientProcessId: { value: "N" } },
  },
  completion: {
    describe: "Print the script that completes commands and options in bash or zsh",
    flags: {},
    operand: { name: "shell", choices: SHELLS },
  },
} satisfies Record<string, Command>;

export type CommandName = keyof typeof commands;

export const COMMANDS: Record<CommandName, Command> = commands;
