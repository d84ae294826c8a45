import path from "node:path";
import { GovetDeferError } from "../core/error.ts";
import { runChild } from "./child.ts";
import { findProgram, PATH_ONLY } from "./find-program.ts";

/** Unsets what git hands to a hook. These hold for the folder in which the hook starts, and for no other. */
export const WITHOUT_REPOSITORY = {
  GIT_DIR: undefined,
  GIT_WORK_TREE: undefined,
  GIT_INDEX_FILE: undefined,
  GIT_COMMON_DIR: undefined,
};

export interface Repository {
  /** The top of the work tree. */
  top: string;
  /** Runs git there, and returns its output. `failure` words the error. */
  git(args: string[], failure: string): Promise<string>;
}

/** The repository whose work tree holds `dir`. */
export async function openRepository(dir: string, signal?: AbortSignal): Promise<Repository> {
  const program = findProgram("git");
  if (!program) throw new GovetDeferError("GIT_FAILED", "git is not on PATH");
  const run = (cwd: string, env: object, args: string[]) =>
    runChild(program, ["-c", "core.quotePath=false", ...args], {
      cwd,
      env: { ...PATH_ONLY, ...WITHOUT_REPOSITORY, GIT_OPTIONAL_LOCKS: "0", GIT_LITERAL_PATHSPECS: "0", ...env },
      signal,
    });
  const refusal = (failure: string, stderr: string) =>
    new GovetDeferError("GIT_FAILED", stderr ? `${failure} (${stderr.split(/\r?\n/)[0]})` : failure);

  let said = "";
  for (const env of environments()) {
    const { ok, stdout: top, stderr } = await run(dir, env, ["rev-parse", "--show-toplevel"]);
    said ||= stderr;
    if (!ok) continue;
    return {
      top,
      async git(args, failure) {
        const outcome = await run(top, env, args);
        if (!outcome.ok) throw refusal(failure, outcome.stderr);
        return outcome.stdout;
      },
    };
  }
  throw refusal(`${dir} is not in a git repository`, said);
}

/** Git's own search comes first, unless the variables name a work tree in full. They serve where there is no .git. */
function environments(): object[] {
  const { GIT_DIR, GIT_WORK_TREE = "." } = process.env;
  if (!GIT_DIR) return [{}];
  const named = { GIT_DIR: path.resolve(GIT_DIR), GIT_WORK_TREE: path.resolve(GIT_WORK_TREE) };
  return path.isAbsolute(GIT_WORK_TREE) ? [named] : [{}, named];
}
