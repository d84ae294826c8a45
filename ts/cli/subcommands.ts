import { RULES } from "../core/checks.ts";
import type { InitOptions } from "../fixes/index.ts";
import { explain } from "../report/explain.ts";
import { vettoolFor } from "../toolchain/index.ts";
import { type Row, table } from "./help.ts";
import { columnsOf, print, tell, wantsColor } from "./output.ts";
import type { Job } from "./progress.ts";

export async function printVettool({ dir, signal, progress }: Job): Promise<void> {
  await print([`${await progress.during(vettoolFor(dir, { signal, onProgress: progress.update }))}\n`]);
}

export async function writeStarter(options: InitOptions): Promise<void> {
  const { init } = await import("../fixes/index.ts");
  const { written, kept, template } = await init(options);
  await print([...written.map((file) => `Wrote ${file}\n`), ...kept.map((file) => `Kept ${file} as it is\n`)]);
  if (template === undefined) return;
  const when = options.output === undefined ? "" : " once --template or the template setting names it";
  tell(`${template} switches the missingwrap check on${when}. --fix then wraps every named error result with it.`);
}

/** Prints the text of one check, or a line about each. */
export async function printExplanation(check: string | undefined): Promise<void> {
  const columns = columnsOf(process.stdout);
  if (check !== undefined) {
    const { markdown } = await explain(check);
    // A file or a pipe gets the Markdown itself.
    const isTerminal = process.stdout.isTTY || columns !== Infinity || wantsColor();
    return print([
      isTerminal ? (await import("./markdown.ts")).forTerminal(markdown, columns, wantsColor()) : markdown,
    ]);
  }
  const all = await Promise.all(RULES.map(explain));
  const rows = all.map(({ check, summary }): Row => [check, summary]);
  return print([`${table(rows, columns)}\n`]);
}
