import { randomUUID } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { describeSystemError, systemErrorCode } from "../../core/error.ts";
import { CHANGED, type Obstacle } from "./types.ts";

/**
 * Replaces a file in one step, through any link, if it still holds `expected`.
 *
 * It is synchronous, so that no signal handler can run while the scratch file exists. It does not use
 * write-file-atomic, which takes a short write on a full disk for a whole one.
 */
export function replaceFile(file: string, expected: Buffer, content: Buffer): Obstacle | undefined {
  let scratch: string | undefined;
  try {
    const real = fs.realpathSync(file);
    // Go ignores the name, should a killed run leave it behind.
    scratch = path.join(path.dirname(real), `.govet-defer-${randomUUID()}.tmp`);
    writeLike(real, scratch, content);
    return renameOver(scratch, real, expected);
  } catch (error) {
    const cause = isBusy(error) ? "another program has it open, or it is read-only" : describeSystemError(error);
    return { reason: "unwritable", message: `the file cannot be replaced: ${cause}` };
  } finally {
    if (scratch && fs.existsSync(scratch)) fs.rmSync(scratch);
  }
}

/** In milliseconds, about two and a half seconds in all. */
const PAUSES = [20, 40, 80, 160, 320, 640, 1280];

/** On Windows, an editor, an indexer or a virus scanner that has the file open for a moment makes this fail. */
function renameOver(scratch: string, file: string, expected: Buffer): Obstacle | undefined {
  for (let attempt = 0; ; attempt++) {
    try {
      if (!fs.readFileSync(file).equals(expected)) return CHANGED;
      fs.renameSync(scratch, file);
      return undefined;
    } catch (error) {
      if (!isBusy(error) || attempt === PAUSES.length) throw error;
      Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, PAUSES[attempt]);
    }
  }
}

function isBusy(error: unknown): boolean {
  const codes = process.platform === "win32" ? ["EBUSY", "EPERM", "EACCES"] : ["EBUSY"];
  return codes.includes(systemErrorCode(error) ?? "");
}

function writeLike(model: string, file: string, content: Buffer): void {
  const { mode, uid, gid } = fs.statSync(model);
  const descriptor = fs.openSync(file, "wx", 0o600);
  try {
    fs.writeFileSync(descriptor, content);
    try {
      fs.fchownSync(descriptor, uid, gid);
    } catch {
      // Only root may give a file away, and an editor would not keep the owner either.
    }
    fs.fchmodSync(descriptor, mode & 0o7777);
    fs.fsyncSync(descriptor);
  } finally {
    fs.closeSync(descriptor);
  }
}
