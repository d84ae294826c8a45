// Vettools in our cache: those that were built here, and copies of a prebuilt one that cannot run where it lies.
import fs from "node:fs";
import path from "node:path";
import { sha256 } from "../core/checksum.ts";
import { describeSystemError, GovetDeferError } from "../core/error.ts";
import { cacheFolder, markUsed } from "./cache.ts";
import { VETTOOL_NAME } from "./layout.ts";

/** Where the vettool of this name is kept. It may not be there yet. */
export function storedVettool(name: string): string {
  const folder = cacheFolder("vettools", name);
  markUsed(folder);
  return path.join(folder, VETTOOL_NAME);
}

export function isWhole(vettool: string): boolean {
  try {
    fs.accessSync(vettool, fs.constants.X_OK);
    return sha256(fs.readFileSync(vettool)) === fs.readFileSync(`${vettool}.sha256`, "utf8");
  } catch {
    return false;
  }
}

export function store(program: Buffer, vettool: string): void {
  const folder = path.dirname(vettool);
  try {
    const staging = fs.mkdtempSync(path.join(folder, "new-"));
    for (const [file, content] of [
      [vettool, program],
      [`${vettool}.sha256`, sha256(program)],
    ] as const) {
      const staged = path.join(staging, path.basename(file));
      fs.writeFileSync(staged, content, { mode: file === vettool ? 0o755 : 0o644 });
      fs.renameSync(staged, file);
    }
    fs.rmdirSync(staging);
  } catch (cause) {
    // Windows refuses to replace a program that another run has stored and is using.
    if (isWhole(vettool)) return;
    const message = `cannot store the vettool in ${folder}: ${describeSystemError(cause)}. Remove that folder, or set GOVET_DEFER_CACHE to another.`;
    throw new GovetDeferError("CACHE_UNUSABLE", message, { cause });
  }
  if (!isWhole(vettool)) {
    const message = `programs in ${folder} may not be run. Set GOVET_DEFER_CACHE to a folder that is not mounted with noexec.`;
    throw new GovetDeferError("CACHE_UNUSABLE", message);
  }
}

/** A copy that can run, of a program that has lost its run bit or lies in one of Yarn's archives. */
export function runnableCopy(original: string): string | undefined {
  let program: Buffer;
  try {
    program = fs.readFileSync(original);
  } catch {
    return undefined;
  }
  const vettool = storedVettool(`prebuilt-${sha256(program).slice(0, 16)}`);
  if (!isWhole(vettool)) store(program, vettool);
  return vettool;
}
