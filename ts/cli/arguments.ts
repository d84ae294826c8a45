// Turns the command line into what is to be done.
import type { Options } from "yargs";
import type { AnalyzeOptions } from "../config/options.ts";
import { PRESETS } from "../config/template-source.ts";
import { VERSION } from "../core/version.ts";
import type { InitOptions } from "../fixes/index.ts";
import { FORMATS, type FormatName } from "../report/index.ts";
import { CHECK_FLAGS, INIT_FLAGS, LSP_FLAGS } from "./flags.ts";
import { Parsed, usageError } from "./parse.ts";

export interface CheckInvocation {
  command: "check";
  options: AnalyzeOptions;
  format: FormatName;
  mend?: "fix" | "diff";
  unsafe: boolean;
  color?: boolean;
}

export type Invocation =
  | CheckInvocation
  | { command: "init"; options: Omit<InitOptions, "dir"> }
  | { command: "explain"; check?: string }
  | { command: "vettool" | "lsp" }
  | { command: "say"; text: string };

const USAGE = {
  check: "govet-defer [options] [target...]   Check folders, .go files or Go package patterns",
  init: "govet-defer init [options]          Write a template, and on request the Go helper package",
  explain: "govet-defer explain [check]         Say why a check matters, or list the checks",
  vettool: "govet-defer vettool                 Print the vettool's path, for go vet -vettool",
  lsp: "govet-defer lsp                     Serve findings and fixes to an editor",
};

const OVERVIEW = `Finds and mends the errors that Go code loses around defer.

${Object.values(USAGE).join("\n")}

Exit code: 0 no finding of severity error, 1 findings, 2 something could not be checked.`;

export async function parseArguments(args: string[]): Promise<Invocation> {
  const [name, ...rest] = args;
  switch (name) {
    case "init":
      return read(rest, { flags: INIT_FLAGS, usage: USAGE.init, operands: 0 }, initInvocation);
    case "explain":
      return read(rest, { flags: {}, usage: USAGE.explain, operands: 1 }, ({ operands: [check] }) => ({
        command: name,
        check,
      }));
    case "vettool":
      return read(rest, { flags: {}, usage: USAGE.vettool, operands: 0 }, () => ({ command: name }));
    case "lsp":
      return read(rest, { flags: LSP_FLAGS, usage: USAGE.lsp, operands: 0 }, () => ({ command: name }));
    case "help":
      return parseArguments([...rest, "--help"]);
    default:
      return read(args, { flags: CHECK_FLAGS, usage: OVERVIEW, operands: Infinity }, checkInvocation);
  }
}

async function read<Flag extends string>(
  args: string[],
  syntax: { flags: Record<Flag, Options>; usage: string; operands: number },
  invocation: (parsed: Parsed<Flag>) => Invocation,
): Promise<Invocation> {
  const parsed = new Parsed(args, syntax.flags, syntax.usage);
  if (parsed.switch("help")) return { command: "say", text: await parsed.help() };
  if (parsed.switch("version")) return { command: "say", text: VERSION };
  const surplus = parsed.operands[syntax.operands];
  if (surplus !== undefined) throw usageError(`unexpected argument ${JSON.stringify(surplus)}. See --help.`);
  return invocation(parsed);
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
  const mend = parsed.switch("diff") ? "diff" : parsed.switch("fix") ? "fix" : undefined;
  const unsafe = parsed.switch("unsafe-fixes") ?? false;
  const updateBaseline = parsed.switch("update-baseline");
  if (unsafe && !mend) throw usageError("--unsafe-fixes needs --fix or --diff");
  if (updateBaseline && mend)
    throw usageError(`--update-baseline hides every finding, so run --${mend} by itself first`);

  return {
    command: "check",
    format: parsed.choice("format", Object.keys(FORMATS) as FormatName[]) ?? "pretty",
    mend,
    unsafe,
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
      exclude: parsed.values("exclude"),
      newFromRev: parsed.value("new-from-rev"),
      baseline: parsed.valueOrNone("baseline"),
      updateBaseline,
      template: parsed.value("template"),
      preset: parsed.choice("preset", PRESETS),
    },
  };
}

function shardOf(value: string | undefined): AnalyzeOptions["shard"] {
  if (value === undefined) return undefined;
  const [, index, count] = /^(\d+)\/(\d+)$/.exec(value) ?? [];
  if (!count) throw usageError(`--shard takes i/n, such as 2/4, not ${JSON.stringify(value)}`);
  return { index: Number(index), count: Number(count) };
}
