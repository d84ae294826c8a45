import fs from "node:fs";
import { goOutput } from "./go.ts";
import { joinWords } from "./goflags.ts";
import { enclosingModule, moduleContext, protectModFiles } from "./module-context.ts";
import { scratchEnv, withScratch } from "./scratch.ts";

/**
 * Runs a `go` command that must succeed, and returns its standard output. It uses our build cache, works in a module
 * that go.work leaves out, and changes neither go.mod nor go.sum.
 */
export async function runGo(args: string[], { cwd, signal }: { cwd: string; signal?: AbortSignal }): Promise<string> {
  const dir = fs.realpathSync.native(cwd);
  const context = await moduleContext(enclosingModule(dir) ?? dir, signal);
  return withScratch((scratch) => {
    const GOFLAGS = `${context.go.GOFLAGS} ${joinWords(protectModFiles(context, scratch))}`;
    return goOutput(args, { cwd: dir, signal, env: { ...context.env, ...scratchEnv(scratch), GOFLAGS } });
  });
}
