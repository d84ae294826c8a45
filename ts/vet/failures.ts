import type { Problem } from "../core/model.ts";
import { parseProblem } from "../workspace/index.ts";
import type { Job } from "./job.ts";
import type { Complaint } from "./output.ts";

/** A package that failed for a reason of its own, not for that of a package which it imports. */
export interface Failure {
  importPath?: string;
  problem: Problem;
  /** The cache may be at fault, rather than the code being wrong. */
  transient?: boolean;
}

const TOOL = /^govet-defer-vettool(\.exe)?: /;
const ECHO = /could not import .*\(no package vetx file|missing facts for /;
const CHANGED = / changed while it was being checked$/;
const DAMAGE = /could not import |^\$WORK|^(panic|fatal error): /;

export function failuresOf(job: Job, complaints: Complaint[]): Failure[] {
  return complaints.flatMap(({ importPath, messages }): Failure[] => {
    const [first = ""] = messages;
    if (ECHO.test(first)) return [];
    const placed = messages.map((message) => problemOf(message, job)).filter(({ file }) => file !== undefined);
    const isInternal = first.replace(TOOL, "").startsWith("internal error in ");
    const isDamage = DAMAGE.test(first) || (TOOL.test(first) && !isInternal);
    if (placed.length === 0 || isDamage) {
      const said = messages.slice(0, 5).join("\n").replace(TOOL, "");
      const message = importPath ? `${importPath} could not be checked: ${said}` : said;
      return [{ importPath, problem: { message }, transient: isDamage && !CHANGED.test(first) }];
    }
    // Later errors mostly follow from the first. With an overlay, the caller needs them all to tell its edits apart.
    return placed.slice(0, job.request.overlay ? undefined : 1).map((problem) => ({ importPath, problem }));
  });
}

/** Reads a message of Go's, in which a replaced file may go by the name of its replacement. */
function problemOf(message: string, job: Job): Problem {
  return inOriginal(parseProblem(message, job.call.cwd), job);
}

export function inOriginal(problem: Problem, { overlay }: Job): Problem {
  const original = problem.file && overlay?.originals.get(problem.file);
  return original ? { ...problem, file: original } : problem;
}
