import { GovetDeferError } from "../core/error.ts";
import { type Invocation, parseArguments } from "./arguments.ts";
import { check } from "./check.ts";
import { EXIT, type ExitCode } from "./exit-code.ts";
import { untilInterrupted } from "./interrupt.ts";
import { complain, print, tell } from "./output.ts";
import { ProgressLine } from "./progress.ts";
import { printExplanation, printVettool, writeStarter } from "./subcommands.ts";

export async function run(args: string[]): Promise<void> {
  // Node's own exit code for a crash is 1, which would pass for findings.
  process.on("uncaughtException", (error) => process.exit(fail(error)));
  try {
    process.exitCode = await dispatch(await parseArguments(args));
  } catch (error) {
    process.exitCode = fail(error);
  }
}

async function dispatch(invocation: Invocation): Promise<ExitCode> {
  const dir = process.cwd();
  switch (invocation.command) {
    case "check":
      return untilInterrupted((signal) => check(invocation, { dir, signal, progress: new ProgressLine() }));
    case "vettool":
      await untilInterrupted((signal) => printVettool({ dir, signal, progress: new ProgressLine() }));
      break;
    case "init":
      await writeStarter({ dir, ...invocation.options });
      break;
    case "explain":
      await printExplanation(invocation.check);
      break;
    case "lsp":
      (await import("../lsp/server.ts")).serve(process.stdin, process.stdout);
      break;
    case "say":
      await print([`${invocation.text}\n`]);
      break;
  }
  return EXIT.clean;
}

function fail(error: unknown): ExitCode {
  if (error instanceof GovetDeferError) {
    complain(error);
  } else {
    const showStack = process.env.GOVET_DEFER_DEBUG && error instanceof Error;
    complain({ message: `internal error: ${showStack ? error.stack : String(error)}` });
    if (!showStack) tell("This is a bug in govet-defer. Set GOVET_DEFER_DEBUG=1 to see where it happened.");
  }
  return EXIT.failed;
}
