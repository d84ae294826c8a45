import { RULES } from "../core/checks.ts";
import type { InitOptions } from "../fixes/index.ts";
import { explain } from "../report/explain.ts";
import { vettoolFor } from "../toolchain/index.ts";
import { print } from "./output.ts";
import type { Job } from "./progress.ts";

export async function printVettool({ dir, signal, progress }: Job): Promise<void> {
  await print([`${await progress.during(vettoolFor(dir, { signal, onProgress: progress.update }))}\n`]);
}

export async function writeStarter(options: InitOptions): Promise<void> {
  const { init } = await import("../fixes/index.ts");
  const { written, kept } = await init(options);
  await print([...written.map((file) => `Wrote ${file}\n`), ...kept.map((file) => `Kept ${file} as it is\n`)]);
}

/** Prints the text of one check, or a line about each. */
export async function printExplanation(check: string | undefined): Promise<void> {
  if (check !== undefined) return print([(await explain(check)).markdown]);
  const width = Math.max(...RULES.map((rule) => rule.length));
  const all = await Promise.all(RULES.map(explain));
  return print(all.map(({ check, summary }) => `${check.padEnd(width)}  ${summary}\n`));
}
