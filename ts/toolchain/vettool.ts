import path from "node:path";
import type { VettoolOptions } from "./build.ts";
import { dropUnused } from "./cache.ts";
import { runChild } from "./child.ts";
import { type GoEnv, minorVersion, readGoEnv } from "./go-env.ts";
import { prebuiltDir, VETTOOL_NAME } from "./layout.ts";

/** It may be missing, or unable to run. */
export const PREBUILT_VETTOOL = path.join(prebuiltDir, VETTOOL_NAME);

/** The path of a vettool that can read the code of the Go which `dir` selects. It is built if there is none. */
export async function vettoolFor(dir: string, options: VettoolOptions = {}): Promise<string> {
  return vettoolFinder(options)(await readGoEnv({ cwd: dir, signal: options.signal }));
}

/** Returns a function that finds the vettool for a Go, and looks only once for each version. */
export function vettoolFinder(options: VettoolOptions): (go: GoEnv) => Promise<string> {
  const found = new Map<string, Promise<string>>();
  return (go) => {
    const vettool = found.get(go.GOVERSION) ?? findVettool(go, options);
    found.set(go.GOVERSION, vettool);
    return vettool;
  };
}

async function findVettool(go: GoEnv, options: VettoolOptions): Promise<string> {
  const ready = await runnablePrebuilt(options);
  // A vettool has the type checker of the Go that built it, which fails on a newer standard library.
  const fits = ready && minorVersion(ready.builtBy) >= minorVersion(go.GOVERSION);
  const vettool = fits ? ready.vettool : await (await import("./build.ts")).builtVettool(go, options);
  dropUnused("vettools");
  return vettool;
}

async function runnablePrebuilt({ signal }: VettoolOptions): Promise<{ vettool: string; builtBy: string } | undefined> {
  const attempt = async (vettool: string) => {
    const { ok, stdout } = await runChild(vettool, ["goversion"], { signal });
    return ok ? { vettool, builtBy: stdout } : undefined;
  };
  const inPlace = await attempt(PREBUILT_VETTOOL);
  if (inPlace) return inPlace;
  const copy = (await import("./stored-vettool.ts")).runnableCopy(PREBUILT_VETTOOL);
  return copy === undefined ? undefined : attempt(copy);
}
