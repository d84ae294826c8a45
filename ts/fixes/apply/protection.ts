import { existsSync } from "node:fs";
import { realpath } from "node:fs/promises";
import os from "node:os";
import path from "node:path";
import { leavesFolder, relativePath } from "../../core/relative-path.ts";
import { readGoEnv } from "../../toolchain/go-env.ts";
import type { Obstacle } from "./types.ts";

/** Gives a test for files that belong to a dependency, wherever the link that reaches them may be. */
export async function loadProtection(signal?: AbortSignal): Promise<(file: string) => Promise<Obstacle | undefined>> {
  // Outside the user's tree, so that a broken go.mod or go.work there cannot stop the answer.
  const { GOMODCACHE } = await readGoEnv({ cwd: os.tmpdir(), signal });
  const moduleCache = await realpath(GOMODCACHE).catch(() => undefined);
  return async (file) => {
    const real = await realpath(file).catch(() => file);
    if (moduleCache && !leavesFolder(relativePath(moduleCache, real))) {
      return { reason: "protected", message: "the file is in Go's module cache" };
    }
    return isVendored(real) ? { reason: "protected", message: "the file is vendored" } : undefined;
  };
}

/** A folder that is merely called vendor, above the user's whole checkout, does not count. */
function isVendored(file: string): boolean {
  for (let dir = path.dirname(file); dir !== path.dirname(dir); dir = path.dirname(dir)) {
    const marks = ["modules.txt", "../go.mod", "../go.work"];
    if (path.basename(dir) === "vendor" && marks.some((mark) => existsSync(path.join(dir, mark)))) return true;
  }
  return false;
}
