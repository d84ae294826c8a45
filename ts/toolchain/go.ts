import { GovetDeferError } from "../core/error.ts";
import { goCache } from "./cache.ts";
import { type ChildOptions, type Outcome, runChild } from "./child.ts";

/** Runs the `go` on PATH, with our build cache unless `options.env` says otherwise. */
export async function spawnGo(args: string[], options: ChildOptions): Promise<Outcome> {
  const outcome = await runChild("go", args, {
    ...options,
    env: { GOCACHE: goCache(), GOCACHEPROG: undefined, ...options.env },
  });
  // On Windows a missing program is handed to the shell, which says so in the user's language.
  const unknownToShell = process.platform === "win32" && !outcome.ok && /^['"]?go['"]? /.test(outcome.stderr);
  if (outcome.startError === "ENOENT" || outcome.startError === "EACCES" || unknownToShell) {
    throw new GovetDeferError(
      "GO_NOT_FOUND",
      "cannot find the go command on PATH. Install Go 1.22 or later, or add its bin folder to PATH.",
    );
  }
  if (outcome.startError) throw new GovetDeferError("GO_FAILED", `cannot start go: ${outcome.startError}`);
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
