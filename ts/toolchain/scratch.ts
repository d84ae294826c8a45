import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { onExit } from "signal-exit";
import { describeSystemError, GovetDeferError, systemErrorCode } from "../core/error.ts";
import { scratchPrefix } from "./abandoned-scratch.ts";

const REMOVAL = { recursive: true, force: true, maxRetries: 5, retryDelay: 20 };

/** Lends `use` a folder, which is removed afterwards, and also when a signal ends the process first. */
export async function withScratch<T>(use: (folder: string) => Promise<T>): Promise<T> {
  // A warm run needs no folder.
  const { tmpName } = await import("tmp-promise");
  const folder = await tmpName({ template: `${scratchPrefix()}XXXXXX` }).catch(refuse);
  try {
    fs.mkdirSync(folder, { mode: 0o700 });
  } catch (cause) {
    refuse(cause);
  }
  const forget = removeOnExit(folder);
  try {
    return await use(folder);
  } catch (error) {
    throw isOutOfRoom(error) ? scratchFull(error) : error;
  } finally {
    await fs.promises.rm(folder, REMOVAL);
    forget();
  }
}

/** Makes a folder that lasts as long as the process. */
export function lastingScratch(): string {
  try {
    const folder = fs.mkdtempSync(path.resolve(os.tmpdir(), scratchPrefix()));
    removeOnExit(folder);
    return folder;
  } catch (cause) {
    refuse(cause);
  }
}

/** The variables that send the scratch files of Go and of the C compiler to `folder`. */
export const scratchEnv = (folder: string) => ({ GOTMPDIR: folder, TMPDIR: folder, TMP: folder });

export const scratchFull = (cause?: unknown) =>
  new GovetDeferError(
    "WRITE_FAILED",
    `no space is left for scratch files in ${os.tmpdir()}. Free some, or set TMPDIR to a folder on another disk.`,
    { cause },
  );

const isOutOfRoom = (error: unknown) => ["ENOSPC", "EDQUOT"].includes(systemErrorCode(error) ?? "");

// Last, so that the processes which write there have been ended.
const removeOnExit = (folder: string) => onExit(() => fs.rmSync(folder, REMOVAL), { alwaysLast: true });

function refuse(cause: unknown): never {
  if (isOutOfRoom(cause)) throw scratchFull(cause);
  throw new GovetDeferError(
    "WRITE_FAILED",
    `cannot make a scratch folder in ${os.tmpdir()}: ${describeSystemError(cause)}. Set TMPDIR to a folder that you can write to.`,
    { cause },
  );
}
