import { describeSystemError, GovetDeferError, systemErrorCode } from "../core/error.ts";
import type { Problem } from "../core/model.ts";
import { shortPath } from "../report/module-path.ts";
import { location, printable } from "../report/wording.ts";
import { wrap } from "../report/wrap.ts";

const BATCH_LENGTH = 2 ** 16;
const CLOSED_PIPE = ["EPIPE", "EOF", "ECONNRESET", "ERR_STREAM_DESTROYED"];

// A failed write also reaches its callback, where it is handled. Standard error has nobody left to tell.
process.stdout.on("error", () => {});
process.stderr.on("error", () => {});

/** Writes to standard output no faster than its reader reads, and stops quietly once the reader has gone. */
export async function print(pieces: Iterable<string> | AsyncIterable<string>, signal?: AbortSignal): Promise<void> {
  let batch = "";
  for await (const piece of pieces) {
    batch += piece;
    if (batch.length < BATCH_LENGTH) continue;
    if (!(await write(batch, signal))) return;
    batch = "";
  }
  if (batch !== "") await write(batch, signal);
}

/** Resolves to whether there is any point in writing more. */
function write(text: string, signal: AbortSignal | undefined): Promise<boolean> {
  return new Promise((resolve, reject) => {
    const giveUp = () => resolve(false);
    if (signal?.aborted) return giveUp();
    signal?.addEventListener("abort", giveUp);
    process.stdout.write(text, (error) => {
      signal?.removeEventListener("abort", giveUp);
      // A terminal or a file takes a write at once, so Ctrl-C is heard only if the event loop gets a turn.
      if (!error) setImmediate(resolve, true);
      else if (CLOSED_PIPE.includes(systemErrorCode(error) ?? "")) giveUp();
      else reject(new GovetDeferError("WRITE_FAILED", `cannot write the output: ${describeSystemError(error)}`));
    });
  });
}

/** Writes a note to standard error. */
export function tell(message: string): void {
  const lines = message.split("\n").map((line, index) => (index > 0 ? "  " : "") + printable(line));
  process.stderr.write(`${lines.flatMap((line) => wrap(line, columnsOf(process.stderr), "  ")).join("\n")}\n`);
}

export function complain(problem: Problem): void {
  const place = problem.file ? location({ ...problem, file: shortPath(".", problem.file) }) : "govet-defer";
  tell(`${place}: error: ${problem.message.trimEnd()}`);
}

/** The width to wrap at. Lines for a file or a pipe stay whole, unless COLUMNS says otherwise. */
export function columnsOf(stream: NodeJS.WriteStream): number {
  return stream.columns || Math.max(Number(process.env.COLUMNS), 0) || Infinity;
}

export function wantsColor(env = process.env): boolean {
  if (env.NO_COLOR) return false;
  if (env.FORCE_COLOR) return !["0", "false"].includes(env.FORCE_COLOR);
  return Boolean(process.stdout.isTTY) && env.TERM !== "dumb";
}
