import { GovetDeferError } from "../core/error.ts";
import { openRepository, type Repository } from "../toolchain/git.ts";

/** `count` lines of today's file, from line `first` on, stand where `removed` stood. */
export interface Hunk {
  first: number;
  count: number;
  removed: string[];
}

export interface Changes {
  /** The repository's folder. The other paths are relative to it. */
  top: string;
  tracked: Set<string>;
  /** Deleted files are among these. */
  changed: Map<string, Hunk[]>;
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
  try {
    const { top, git } = await openRepository(dir, signal);
    const tree = await treeOf(await startOf(revision, git), git);
    if (!tree) return { top, tracked: new Set(), changed: new Map() };
    const tracked = await git(["ls-files", "-z", "--recurse-submodules", "--", "*.go"], "git ls-files failed");
    const patch = await git([...DIFF, tree, "--", "*.go"], "git diff failed");
    return { top, tracked: new Set(tracked.split("\0")), changed: parseHunks(patch) };
  } catch (cause) {
    if (!(cause instanceof GovetDeferError && cause.code === "GIT_FAILED")) throw cause;
    throw new GovetDeferError(cause.code, `cannot tell what is new since ${revision}: ${cause.message}`, { cause });
  }
}

/** As in git diff, `main...HEAD` stands for the merge base of the two, and a side that is left out for HEAD. */
async function startOf(revision: string, git: Repository["git"]): Promise<string> {
  // No name of a branch has two dots in a row.
  const [, left, dots, right] = /^(.*?)(\.\.\.?)(.*)$/.exec(revision) ?? [];
  if (dots === undefined) return revision;
  const sides = [left || "HEAD", right || "HEAD"];
  if (dots === "..") {
    throw new GovetDeferError("GIT_FAILED", `write ${sides.join("...")} for the merge base, or just ${sides[0]}`);
  }
  const commits = [];
  for (const side of sides) commits.push(await resolve(side, "commit", git));
  return git(
    ["merge-base", ...commits],
    `${sides.join(" and ")} have no merge base. In a shallow clone, fetch more history first.`,
  );
}

const resolve = (revision: string, kind: "commit" | "tree", git: Repository["git"]) =>
  git(
    ["rev-parse", "--verify", "--quiet", "--end-of-options", `${revision}^{${kind}}`],
    `git knows no such revision as ${revision}. In a shallow clone, fetch it first.`,
  );

/** Nothing for the HEAD of a branch that has no commit yet, as the hook of the first commit sees it. */
async function treeOf(revision: string, git: Repository["git"]): Promise<string | undefined> {
  try {
    return await resolve(revision, "tree", git);
  } catch (error) {
    if (revision !== "HEAD") throw error;
    await git(["symbolic-ref", "HEAD"], "HEAD is damaged");
    return undefined;
  }
}

function parseHunks(patch: string): Map<string, Hunk[]> {
  const changed = new Map<string, Hunk[]>();
  const nameIn = (header: string) => unquote(header.slice("+++ ".length).replace(/\t$/, ""));
  let hunks: Hunk[] = [];
  let oldName = "";
  for (const line of patch.split("\n")) {
    if (line.startsWith("<")) hunks.at(-1)?.removed.push(line.slice(1));
    if (line.startsWith("--- ")) oldName = nameIn(line);
    if (line.startsWith("+++ ")) {
      hunks = [];
      changed.set(nameIn(line) === "/dev/null" ? oldName : nameIn(line), hunks);
    }
    const [, first, count = "1"] = /^@@ -\S+ \+(\d+)(?:,(\d+))? @@/.exec(line) ?? [];
    // For a deletion, git gives the line before it.
    if (first) hunks.push({ first: Number(first) + Number(count === "0"), count: Number(count), removed: [] });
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

/** The text of a file before its hunks. */
export function undo(text: string, hunks: Hunk[]): string {
  const lines = text.split("\n");
  let next = 0;
  const older = hunks.flatMap(({ first, count, removed }) => {
    const kept = lines.slice(next, first - 1);
    next = first - 1 + count;
    return kept.concat(removed);
  });
  return older.concat(lines.slice(next)).join("\n");
}

/** Where a line that no hunk has written stood before. */
export function olderLine(line: number, hunks: Hunk[]): number {
  return hunks.reduce((at, { first, count, removed }) => (first <= line ? at + removed.length - count : at), line);
}
