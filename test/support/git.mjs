import { execaSync } from "execa";

const IDENTITY = ["-c", "user.name=test", "-c", "user.email=test@example.com", "-c", "commit.gpgSign=false"];

export const git = (cwd, ...args) => execaSync("git", [...IDENTITY, ...args], { cwd }).stdout;

/** Commits all that is in `dir`, making it a repository first if it is none. */
export function commitAll(dir) {
  git(dir, "init", "--quiet");
  git(dir, "add", "--all");
  git(dir, "commit", "--quiet", "--allow-empty", "--message", "state");
  return dir;
}
