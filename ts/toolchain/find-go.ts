import path from "node:path";
import { GovetDeferError } from "../core/error.ts";
import { type ChildOptions, runChild } from "./child.ts";
import { findProgram, isProgram, PATH_ONLY } from "./find-program.ts";

/** How to start Go. */
export interface GoCommand {
  program: string;
  env: Record<string, string>;
}

export async function findGo(options: ChildOptions): Promise<GoCommand> {
  const program = findProgram("go");
  if (!program) {
    throw new GovetDeferError(
      "GO_NOT_FOUND",
      "cannot find the go command on PATH. Install Go 1.22 or later, or add its bin folder to PATH.",
    );
  }
  return /\.(cmd|bat)$/.test(program) ? behindWrapper(program, options) : { program, env: {} };
}

/** By wrapper and folder, since a version manager chooses a Go for each folder. */
const unwrapped = new Map<string, GoCommand>();

/**
 * A batch file cannot pass on arguments with quotes, nor more than 8,191 characters. So it is only asked which Go it
 * runs and what it sets, and that Go is started directly.
 */
async function behindWrapper(wrapper: string, { cwd, signal }: ChildOptions): Promise<GoCommand> {
  const key = JSON.stringify([wrapper, cwd]);
  const known = unwrapped.get(key);
  if (known) return known;

  const wrapped = await settingsOf(wrapper, { cwd, signal });
  const program = path.join(wrapped.GOROOT ?? "", "bin", "go.exe");
  // Calling the wrapper itself then shows the user what is wrong with it.
  if (!wrapped.GOROOT || !isProgram(program)) return { program: wrapper, env: PATH_ONLY };
  const plain = await settingsOf(program, { cwd, signal });
  const set = Object.entries(wrapped).filter(([name, value]) => value !== plain[name] && name !== "GOGCCFLAGS");
  const command = { program, env: Object.fromEntries(set) };
  unwrapped.set(key, command);
  return command;
}

async function settingsOf(program: string, options: ChildOptions): Promise<Record<string, string>> {
  const { stdout } = await runChild(program, ["env", "-json"], { ...options, env: PATH_ONLY });
  try {
    // A batch file without `@echo off` prints its own lines too.
    return JSON.parse(stdout.slice(stdout.search(/^\{/m), stdout.lastIndexOf("}") + 1));
  } catch {
    return {};
  }
}
