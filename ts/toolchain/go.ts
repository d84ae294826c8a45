import { GovetDeferError } from "../core/error.ts";
import { goCache } from "./cache.ts";
import { type ChildOptions, type Outcome, runChild } from "./child.ts";
import { findProgram, PATH_ONLY } from "./find-program.ts";
import { WITHOUT_REPOSITORY } from "./git.ts";

export function findGo(): string {
  const go = findProgram("go");
  if (go) return go;
  throw new GovetDeferError(
    "GO_NOT_FOUND",
    "cannot find the go command on PATH. Install Go 1.22 or later, or add its bin folder to PATH.",
  );
}

/** Runs the `go` on PATH, with our build cache unless `options.env` says otherwise. */
export async function spawnGo(args: string[], options: ChildOptions): Promise<Outcome> {
  const go = findGo();
  const outcome = await runChild(go, args, {
    ...options,
    // A commit hook's variables would point the git that downloads a module at the user's repository.
    env: { ...PATH_ONLY, ...WITHOUT_REPOSITORY, GOCACHE: goCache(), GOCACHEPROG: undefined, ...options.env },
  });
  if (outcome.startError) throw new GovetDeferError("GO_FAILED", `cannot start ${go}: ${outcome.startError}`);
  return outcome;
}

/** Returns the standard output of a `go` command that must succeed. */
export async function goOutput(args: string[], options: ChildOptions): Promise<string> {
  const outcome = await spawnGo(args, options);
  if (outcome.ok) return outcome.stdout;
  const said = outcome.stderr.split(/\r?\n/).filter((line) => !line.startsWith("go: downloading "));
  throw new GovetDeferError("GO_FAILED", said.join("\n").trim() || `go ${args[0]} ${outcome.ending}`);
}

/** Whether `go` was there but failed, as opposed to being missing or aborted. */
export function isGoFailure(error: unknown): error is GovetDeferError {
  return error instanceof GovetDeferError && error.code === "GO_FAILED";
}
