// Turns the command line into what is to be done.
import path from "node:path";
import { LEVELS } from "../config/levels.ts";
import type { AnalyzeOptions } from "../config/options.ts";
import { folderOf } from "../config/search-path.ts";
import { PRESETS } from "../config/template-source.ts";
import { VERSION } from "../core/version.ts";
import type { InitOptions } from "../fixes/index.ts";
import { FORMATS, type FormatName } from "../report/index.ts";
import { ASKS_FOR_COMPLETIONS, completionScript, completions } from "./completion.ts";
import { type CHECK_FLAGS, COMMANDS, type CommandName, type INIT_FLAGS, SHELLS } from "./flags.ts";
import { helpText } from "./help.ts";
import { columnsOf } from "./output.ts";
import { oneOf, Parsed } from "./parse.ts";
import { usageError } from "./parser.ts";
import type { ReportFile } from "./reports.ts";

export interface CheckInvocation {
  command: "check";
  options: AnalyzeOptions;
  format: FormatName;
  reports: ReportFile[];
  fixMode?: "fix" | "diff";
  unsafe: boolean;
  interactive: boolean;
  quiet: boolean;
  statistics: boolean;
  maxWarnings: number;
  color?: boolean;
}

export type Invocation =
  | CheckInvocation
  | { command: "init"; options: Omit<InitOptions, "dir"> }
  | { command: "explain"; check?: string }
  | { command: "vettool" | "lsp" }
  | { command: "say"; text: string };

const FORMAT_NAMES = Object.keys(FORMATS) as FormatName[];

export async function parseArguments(args: string[]): Promise<Invocation> {
  const [first, ...rest] = args;
  if (first === ASKS_FOR_COMPLETIONS) return { command: "say", text: completions(rest).join("\n") };
  if (first === "help") return parseArguments([...rest, "--help"]);

  const parsed = new Parsed(args, commandsFor(args));
  const { command, operands } = parsed;
  if (parsed.switch("help")) return { command: "say", text: helpText(command, columnsOf(process.stdout)) };
  if (parsed.switch("version")) {
    // With exit code 0, a CI job would pass.
    if (!command && operands.length > 0) throw usageError("--version checks nothing, so it takes no targets");
    return { command: "say", text: VERSION };
  }
  if (!command) return checkInvocation(parsed);

  const surplus = operands[COMMANDS[command].operand ? 1 : 0];
  if (surplus !== undefined) throw usageError(`unexpected argument ${JSON.stringify(surplus)}. See --help.`);
  const [operand] = operands;
  if (command === "init") return initInvocation(parsed);
  if (command === "explain") return { command, check: operand };
  if (command === "completion")
    return { command: "say", text: completionScript(operand ? oneOf("shell", operand, SHELLS) : undefined) };
  return { command };
}

/**
 * A folder may have a command's name. After another argument, the name means that folder. `completion`, a common name
 * for a Go package, means it even in first place, unless a shell's name follows.
 */
function commandsFor([first, second]: string[]): CommandName[] {
  const isMeant = (name: CommandName) =>
    name === first && (name !== "completion" || SHELLS.some((shell) => shell === second));
  return (Object.keys(COMMANDS) as CommandName[]).filter((name) => isMeant(name) || folderOf(name) !== name);
}

function initInvocation(parsed: Parsed<keyof typeof INIT_FLAGS>): Invocation {
  return {
    command: "init",
    options: {
      output: parsed.value("output"),
      preset: parsed.choice("preset", PRESETS),
      helpers: parsed.value("helpers"),
      force: parsed.switch("force"),
    },
  };
}

function checkInvocation(parsed: Parsed<keyof typeof CHECK_FLAGS>): CheckInvocation {
  const fixMode = parsed.switch("diff") ? "diff" : parsed.switch("fix") ? "fix" : undefined;
  const unsafe = parsed.switch("unsafe-fixes") ?? false;
  const updateBaseline = parsed.switch("update-baseline");
  if (unsafe && !fixMode) throw usageError("--unsafe-fixes needs --fix or --diff");
  const interactive = parsed.switch("interactive") ?? false;
  if (interactive && (fixMode !== "fix" || unsafe)) {
    throw usageError("--interactive needs --fix, without --diff or --unsafe-fixes");
  }
  if (interactive && !(process.stdin.isTTY && process.stdout.isTTY)) {
    throw usageError("--interactive needs a terminal; --diff --unsafe-fixes prints the suggestions as a patch");
  }
  if (updateBaseline && fixMode)
    throw usageError(`--update-baseline hides every finding, so run --${fixMode} by itself first`);

  return {
    command: "check",
    format: parsed.choice("format", FORMAT_NAMES) ?? "pretty",
    reports: reportsOf(parsed.values("report") ?? []),
    fixMode,
    unsafe,
    interactive,
    quiet: parsed.switch("quiet") ?? false,
    statistics: parsed.switch("statistics") ?? false,
    maxWarnings: limitOf(parsed.value("max-warnings")),
    color: parsed.switch("color"),
    options: {
      targets: parsed.operands,
      tags: parsed.list("tags"),
      platforms: parsed.list("platform"),
      tests: parsed.switch("tests"),
      shard: shardOf(parsed.value("shard")),
      compile: parsed.switch("compile"),
      config: parsed.valueOrNone("config"),
      only: parsed.list("only"),
      enable: parsed.list("enable"),
      disable: parsed.list("disable"),
      minor: parsed.choice("minor", LEVELS, "severity"),
      exclude: parsed.values("exclude"),
      newFromRev: parsed.value("new-from-rev"),
      baseline: parsed.valueOrNone("baseline"),
      updateBaseline,
      template: parsed.value("template"),
      preset: parsed.choice("preset", PRESETS),
    },
  };
}

function reportsOf(values: string[]): ReportFile[] {
  const taken = new Set<string>();
  return values.map((value) => {
    const [, format, file] = /^([^=]+)=(.+)$/s.exec(value) ?? [];
    if (!format || !file) {
      throw usageError(`--report takes FORMAT=FILE, such as sarif=report.sarif, not ${JSON.stringify(value)}`);
    }
    if (file === "-") throw usageError("--report writes a file. For standard output, use --format.");
    if (taken.has(path.resolve(file))) throw usageError(`--report names ${file} twice`);
    taken.add(path.resolve(file));
    return { format: oneOf("format", format, FORMAT_NAMES), file };
  });
}

/** As in ESLint, -1 stands for no limit. */
function limitOf(value = "-1"): number {
  if (!/^(\d+|-1)$/.test(value)) throw usageError(`--max-warnings takes a whole number, not ${JSON.stringify(value)}`);
  return value === "-1" ? Infinity : Number(value);
}

function shardOf(value: string | undefined): AnalyzeOptions["shard"] {
  if (value === undefined) return undefined;
  const [, index, count] = /^(\d+)\/(\d+)$/.exec(value) ?? [];
  if (!count) throw usageError(`--shard takes i/n, such as 2/4, not ${JSON.stringify(value)}`);
  return { index: Number(index), count: Number(count) };
}
