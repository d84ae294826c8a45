// What users of go vet, golangci-lint, staticcheck, errcheck, Ruff and ESLint type from habit, and our spelling of it.
import { existsSync } from "node:fs";
import { GovetDeferError } from "../core/error.ts";
import { nearestName } from "../core/unknown-name.ts";
import { COMMANDS } from "./flags.ts";

type Habits = [theirs: string[], advice: string][];

const FLAGS: Habits = [
  [["json", "output.json.path"], "Use --format json."],
  [["sarif", "output.sarif.path"], "Use --format sarif."],
  [["f", "formatter", "out-format", "output-format"], "Use --format FORMAT."],
  [["o", "output", "output-file"], "Use --report FORMAT=FILE."],
  [["build-tags", "buildtags"], "Use --tags."],
  [["test", "ignoretests", "skip-tests"], "Test files are checked, unless you add --no-tests."],
  [["c"], "Use --config FILE."],
  [["isolated"], "Use --no-config."],
  [["checks", "select", "enable-only", "disable-all"], "Use --only CHECKS."],
  [["E", "extend-select"], "Use --enable CHECKS."],
  [["D", "ignore"], "Use --disable CHECKS."],
  [
    ["skip-dirs", "skip-files", "exclude-dirs", "exclude-files", "extend-exclude", "ignore-pattern"],
    "Use --exclude GLOB.",
  ],
  [["n", "new"], "Use --new-from-rev HEAD."],
  [["new-from-merge-base"], "Use --new-from-rev BRANCH...HEAD."],
  [["w", "write"], "Use --fix."],
  [["d", "dry-run", "fix-dry-run"], "Use --diff."],
  // Alone, it is --version, which main.ts answers.
  [["v", "verbose"], "There is no verbose mode. For the version, use --version."],
  [["q"], "Use --quiet."],
  [["stats", "show-stats"], "Use --statistics."],
  [["explain", "list-checks"], "Run `govet-defer explain [check]`."],
  // With this, go vet starts its talk with a vettool.
  [["flags", "vettool"], "For go vet, write -vettool=$(govet-defer vettool)."],
];

const WORDS: Habits = [
  [["run", "check", "lint", "vet", "analyze", "scan"], "Leave it out: `govet-defer [target...]` checks."],
  [["fix"], "Use --fix."],
  [["version"], "Use --version."],
  [["linters", "checks", "rule", "rules", "list"], "Run `govet-defer explain [check]`."],
  [["server", "serve"], "Run `govet-defer lsp`."],
  [["baseline"], "Use --baseline FILE --update-baseline."],
];

const adviceFor = (habits: Habits, name: string) => habits.find(([theirs]) => theirs.includes(name))?.[1];

/** `name` has no dashes. */
export const adviceOnFlag = (name: string) => adviceFor(FLAGS, name);

/**
 * Rewords the error of a first target that was meant as a command. Such a word is not refused beforehand, since it may
 * be a folder or an import path.
 */
export function asMistakenCommand(error: unknown, [word = ""]: readonly string[] = []): unknown {
  if (!(error instanceof GovetDeferError) || !/^[a-z]+$/.test(word) || existsSync(word)) return error;
  const near = nearestName(word, [...Object.keys(COMMANDS), "help"]);
  const advice = adviceFor(WORDS, word) ?? (near && `Did you mean "${near}"?`);
  if (!advice) return error;
  const reworded = (text: string) => new GovetDeferError(error.code, `${text} ${advice} See --help.`, { cause: error });
  if (error.message.startsWith(`cannot check ${word}: `))
    return reworded(`"${word}" is no command, folder or Go package.`);
  // Go could not tell whether it is a package.
  return error.code.startsWith("GO_") ? reworded(`${error.message}\n"${word}" is no command or folder.`) : error;
}
