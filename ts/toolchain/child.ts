import path from "node:path";
import readline from "node:readline";
import type { Readable } from "node:stream";
import { setTimeout as sleep } from "node:timers/promises";
import { execa, execaSync } from "execa";
import { onExit } from "signal-exit";
import { GovetDeferError } from "../core/error.ts";

export interface ChildOptions {
  cwd?: string;
  /** Added to this process's environment. */
  env?: Record<string, string | undefined>;
  signal?: AbortSignal;
  /** Takes the output line by line, which then is not kept. */
  onLine?: (line: string, stream: "stdout" | "stderr") => void;
}

export interface Outcome {
  ok: boolean;
  stdout: string;
  stderr: string;
  /** Why the program could not start, such as "ENOENT". */
  startError?: string;
  /** How it ended, in words. */
  ending: string;
}

const WINDOWS = process.platform === "win32";

// By its full path, since Windows looks for a bare name in the working folder first.
const TASKKILL = path.join(process.env.SystemRoot ?? "C:\\Windows", "System32", "taskkill.exe");

export function throwIfAborted(signal: AbortSignal | undefined): void {
  if (signal?.aborted) throw new GovetDeferError("ABORTED", "the run was aborted", { cause: signal.reason });
}

/**
 * Runs a program to its end. An abort, or the end of this process, ends it with all its descendants: `go` does not
 * pass a signal on to the tools that it runs.
 */
export async function runChild(program: string, args: string[], options: ChildOptions = {}): Promise<Outcome> {
  const { cwd, env, signal, onLine } = options;
  throwIfAborted(signal);
  const child = execa(program, args, {
    cwd,
    // Go believes PWD, and would report paths through whatever symlink it names.
    env: cwd === undefined ? env : { ...env, PWD: path.resolve(cwd) },
    stdin: "ignore",
    detached: !WINDOWS,
    buffer: !onLine,
    maxBuffer: Number.POSITIVE_INFINITY,
    reject: false,
  });
  const kill = () => killTree(child.pid);
  const forget = onExit(kill);
  signal?.addEventListener("abort", kill);
  try {
    const readers = onLine && child.pid !== undefined ? (["stdout", "stderr"] as const) : [];
    const [result] = await Promise.all([
      child,
      ...readers.map((name) => readLines(child[name], (line) => onLine?.(line, name), kill)),
    ]);
    if (result.isTerminated) await endGroup(child.pid);
    throwIfAborted(signal);
    const startError = child.pid === undefined ? (result.code ?? "EINVAL") : undefined;
    const exit = result.signal ? `was ended by ${result.signal}` : `exited with status ${result.exitCode}`;
    return {
      ok: !result.failed,
      stdout: result.stdout ?? "",
      stderr: result.stderr ?? "",
      startError,
      ending: startError ? `could not be started (${startError})` : exit,
    };
  } finally {
    signal?.removeEventListener("abort", kill);
    forget();
  }
}

async function readLines(input: Readable, onLine: (line: string) => void, kill: () => void): Promise<void> {
  try {
    for await (const line of readline.createInterface({ input, crlfDelay: Number.POSITIVE_INFINITY })) onLine(line);
  } catch (error) {
    kill();
    throw error;
  }
}

function killTree(pid: number | undefined): void {
  if (pid === undefined) return;
  if (WINDOWS) execaSync(TASKKILL, ["/pid", String(pid), "/t", "/f"], { reject: false });
  else killGroup(pid);
}

/** Returns whether the group still has a process. */
function killGroup(pid: number): boolean {
  try {
    return process.kill(-pid, "SIGKILL");
  } catch {
    return false;
  }
}

/** The wait is bounded, since a container without an init process never reaps orphans. */
async function endGroup(pid: number | undefined): Promise<void> {
  for (let tries = 0; !WINDOWS && pid !== undefined && tries < 20 && killGroup(pid); tries++) await sleep(10);
}
