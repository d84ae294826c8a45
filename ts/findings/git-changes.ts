import { execa } from "execa";
import { GovetDeferError } from "../core/error.ts";

/** Lines of today's file. `deletedAfter` holds the line before each deletion. */
export interface FileChange {
  written: Set<number>;
  deletedAfter: Set<number>;
}

export interface Changes {
  /** The repository's folder. The other paths are relative to it. */
  top: string;
  tracked: Set<string>;
  changed: Map<string, FileChange>;
}

// Spelt out, since the user's git settings could change each of them. With other indicators than + and -, no line of
// code can pass for a header.
const DIFF = [
  "diff",
  "--unified=0",
  "--inter-hunk-context=0",
  "--find-renames",
  "--ignore-cr-at-eol",
  "--text",
  "--no-color",
  "--no-ext-diff",
  "--no-textconv",
  "--no-prefix",
  "--output-indicator-new=>",
  "--output-indicator-old=<",
];

/** What has changed in the Go files of the work tree around `dir` since `revision`, committed or not. */
export async function changesSince(revision: string, dir: string, signal?: AbortSignal): Promise<Changes> {
  const git = async (cwd: string, args: string[], failure: string) => {
    const result = await execa("git", ["-c", "core.quotePath=false", ...args], {
      cwd,
      env: { GIT_OPTIONAL_LOCKS: "0", GIT_LITERAL_PATHSPECS: "0" },
      cancelSignal: signal,
      maxBuffer: 2 ** 28,
      reject: false,
    });
    if (!result.failed) return result.stdout;
    const detail = result.stderr?.split("\n")[0];
    const cause = result.code === "ENOENT" ? "git is not on PATH" : failure + (detail ? ` (${detail})` : "");
    throw new GovetDeferError("GIT_FAILED", `cannot tell what is new since ${revision}: ${cause}`, { cause: result });
  };

  const top = await git(dir, ["rev-parse", "--show-toplevel"], `${dir} is not in a git repository`);
  const tree = await git(
    top,
    ["rev-parse", "--verify", "--quiet", "--end-of-options", `${revision}^{tree}`],
    "git knows no such revision. In a shallow clone, fetch it first.",
  );
  const tracked = await git(top, ["ls-files", "-z", "--recurse-submodules", "--", "*.go"], "git ls-files failed");
  const patch = await git(top, [...DIFF, tree, "--", "*.go"], "git diff failed");
  return { top, tracked: new Set(tracked.split("\0")), changed: parseHunks(patch) };
}

function parseHunks(patch: string): Map<string, FileChange> {
  const changed = new Map<string, FileChange>();
  let change: FileChange | undefined;
  for (const line of patch.split("\n")) {
    if (line.startsWith("+++ ")) {
      change = { written: new Set(), deletedAfter: new Set() };
      changed.set(unquote(line.slice("+++ ".length).replace(/\t$/, "")), change);
    }
    const hunk = /^@@ -\S+ \+(\d+)(?:,(\d+))? @@/.exec(line);
    if (!hunk || !change) continue;
    const [first, count] = [Number(hunk[1]), Number(hunk[2] ?? 1)];
    if (count === 0) change.deletedAfter.add(first);
    for (let written = first; written < first + count; written++) change.written.add(written);
  }
  return changed;
}

const ESCAPES: Record<string, string> = { a: "\x07", b: "\b", f: "\f", n: "\n", r: "\r", t: "\t", v: "\v" };

/** Git quotes a name that holds a quote, a backslash or a control character, as C does. */
function unquote(name: string): string {
  if (!name.startsWith('"')) return name;
  return name
    .slice(1, -1)
    .replace(/\\([0-7]{3}|.)/g, (_, code: string) =>
      code.length === 3 ? String.fromCharCode(Number.parseInt(code, 8)) : (ESCAPES[code] ?? code),
    );
}
