import fs from "node:fs";
import os from "node:os";
import { onExit } from "signal-exit";
import { describeSystemError, GovetDeferError } from "../core/error.ts";

const REMOVAL = { recursive: true, force: true, maxRetries: 5, retryDelay: 20 };

/** Lends `use` a folder, which is removed afterwards, and also when a signal ends the process first. */
export async function withScratch<T>(use: (folder: string) => Promise<T>): Promise<T> {
  const folder = await makeFolder();
  // Last, so that the processes which write here have been ended.
  const forget = onExit(() => fs.rmSync(folder, REMOVAL), { alwaysLast: true });
  try {
    return await use(folder);
  } finally {
    await fs.promises.rm(folder, REMOVAL);
    forget();
  }
}

/** The variables that send the scratch files of Go and of the C compiler to `folder`. */
export const scratchEnv = (folder: string) => ({ GOTMPDIR: folder, TMPDIR: folder, TMP: folder });

async function makeFolder(): Promise<string> {
  // A warm run needs no folder.
  const { tmpName } = await import("tmp-promise");
  try {
    const folder = await tmpName({ prefix: "govet-defer" });
    fs.mkdirSync(folder, { mode: 0o700 });
    return folder;
  } catch (cause) {
    throw new GovetDeferError(
      "WRITE_FAILED",
      `cannot make a scratch folder in ${os.tmpdir()}: ${describeSystemError(cause)}. Set TMPDIR to a folder that you can write to.`,
      { cause },
    );
  }
}
