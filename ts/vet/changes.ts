// A file that is saved during a run can make valid code fail: half of it is read, or Go has listed its old imports.
import { setTimeout as sleep } from "node:timers/promises";
import { type Inputs, stampsOf } from "./stamps.ts";
import type { VetResult } from "./types.ts";

export interface Attempt {
  result: VetResult;
  /** What the jobs that had a problem have read. */
  suspects: Inputs[];
}

const ATTEMPTS = 3;

/** The longest that a change takes to settle. A file's time may also lie far ahead, by another machine's clock. */
const LONGEST_WAIT_MS = 2000;

/** Makes attempts until one has no errors, or has read only files that stayed as they were. */
export async function withSteadyFiles(attempt: () => Promise<Attempt>): Promise<VetResult> {
  let before: string | undefined;
  for (let count = 1; ; count++) {
    const started = Date.now();
    const { result, suspects } = await attempt();
    if (result.errors.length === 0) return result;
    const blamed = result.errors.flatMap(({ file }) => file ?? []);
    const { text, settled, youngest } = stampsOf({
      folders: suspects.flatMap(({ folders }) => folders),
      files: [...blamed, ...suspects.flatMap(({ files }) => files)],
    });
    if (settled <= started || text === before) return result;
    if (count === ATTEMPTS) {
      const costs = [...new Set(result.errors.flatMap(({ costs = [] }) => costs))].sort();
      const message = "it has changed each time that it was being checked. Run again once it is saved.";
      return { ...result, errors: [{ file: youngest, message, costs }] };
    }
    before = text;
    await sleep(Math.min(Math.max(settled - Date.now(), 0) + 1, LONGEST_WAIT_MS));
  }
}
