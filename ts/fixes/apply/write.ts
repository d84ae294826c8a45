import { randomUUID } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { describeSystemError } from "../../core/error.ts";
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
    if (!fs.readFileSync(real).equals(expected)) return CHANGED;
    fs.renameSync(scratch, real);
    return undefined;
  } catch (error) {
    return { reason: "unwritable", message: `the file cannot be replaced: ${describeSystemError(error)}` };
  } finally {
    if (scratch && fs.existsSync(scratch)) fs.rmSync(scratch);
  }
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
