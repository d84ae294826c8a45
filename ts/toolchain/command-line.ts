/** Well within what one command line may hold, with the flags and the environment. */
const MAX_LENGTH = process.platform === "win32" ? 24_000 : 200_000;

/** Splits arguments into as few command lines as the system allows. */
export function inBatches(args: string[]): string[][] {
  const batches: string[][] = [];
  let length = Number.POSITIVE_INFINITY;
  for (const arg of args) {
    if (length + arg.length > MAX_LENGTH) {
      batches.push([]);
      length = 0;
    }
    batches.at(-1)?.push(arg);
    length += arg.length + 3;
  }
  return batches;
}
