import { findProgram } from "./find-program.ts";

/** Well within what one command line of `go` may hold, with the flags and the environment. */
function maxLength(): number {
  if (process.platform !== "win32") return 200_000;
  // A batch file gets at most 8,191 characters, and escaping adds some to each argument.
  return /\.(cmd|bat)$/.test(findProgram("go") ?? "") ? 4_500 : 24_000;
}

/** Splits arguments into as few command lines as the system allows. */
export function inBatches(args: string[]): string[][] {
  const batches: string[][] = [];
  const limit = maxLength();
  let length = Number.POSITIVE_INFINITY;
  for (const arg of args) {
    if (length + arg.length > limit) {
      batches.push([]);
      length = 0;
    }
    batches.at(-1)?.push(arg);
    length += arg.length + 3;
  }
  return batches;
}
