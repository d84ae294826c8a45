import path from "node:path";
import type { Note } from "../core/model.ts";
import type { Platform, VetProblem } from "../workspace/index.ts";
import type { JobProblem } from "./check.ts";
import { joinFailedDownloads } from "./downloads.ts";
import type { Outcome } from "./memo.ts";
import type { CheckedFile, RawFinding, VetResult } from "./types.ts";

/** Gathers what the jobs find, so that each file and each problem stands once. */
export class Results {
  readonly #files = new Map<string, CheckedFile>();
  readonly #problems = new Map<string, VetProblem & { costs: string[] }>();
  readonly #excluded = new Set<string>();
  readonly #notes = new Map<string, Note>();

  add({ files, excluded, notes }: Outcome): void {
    for (const file of files) {
      const earlier = this.#files.get(file.path);
      if (earlier) mergeInto(earlier, file);
      else this.#files.set(file.path, file);
    }
    for (const file of excluded) this.#excluded.add(file);
    for (const note of notes) this.#notes.set(JSON.stringify(note), note);
  }

  addProblem({ importers = [], ...problem }: JobProblem, platform?: Platform): void {
    const { file, line, column, message, costs = [] } = problem;
    // Go words one fault in several ways, depending on the step that meets it.
    const key = JSON.stringify(line === undefined ? [file, message] : [file, line, column]);
    const earlier = this.#problems.get(key);
    if (earlier) {
      earlier.costs = earlier.costs.concat(costs);
      return;
    }
    const notes = [
      ...(platform && !platform.isDefault ? [`on ${platform.name}`] : []),
      ...(importers.length > 0 ? [`also leaves ${nameSome(importers)} unchecked`] : []),
    ];
    this.#problems.set(key, {
      ...problem,
      message: notes.length ? `${message} (${notes.join("; ")})` : message,
      costs,
    });
  }

  finish(asReached: (file: string) => string): VetResult {
    const files = [...this.#files.values()].map((file) => ({
      ...file,
      path: asReached(file.path),
      module: file.module && { ...file.module, dir: moduleAsReached(file.path, file.module.dir, asReached) },
    }));
    for (const related of files.flatMap((file) => file.findings).flatMap((finding) => finding.related)) {
      related.path = asReached(related.path);
    }
    const problems = joinFailedDownloads([...this.#problems.values()]);
    const lost = new Set(problems.flatMap(({ costs = [] }) => costs));
    return {
      files: files.sort((a, b) => compare(a.path, b.path)),
      errors: problems
        .map(({ file, costs, ...rest }) => ({
          ...rest,
          ...(file === undefined ? {} : { file: asReached(file) }),
          costs: [...new Set(costs)].map(asReached).sort(),
        }))
        .sort((a, b) => compare(a.file ?? "", b.file ?? "") || (a.line ?? 0) - (b.line ?? 0)),
      unchecked: [...this.#excluded]
        .filter((file) => !this.#files.has(file) && !lost.has(file))
        .map(asReached)
        .sort(),
      notes: [...this.#notes.values()].map((note) => ({ ...note, file: note.file && asReached(note.file) })),
    };
  }
}

const compare = (a: string, b: string) => Number(a > b) - Number(a < b);

export function nameSome(packages: string[]): string {
  const names = [...new Set(packages)].sort();
  const shown = names.slice(0, 3).join(", ");
  return names.length > 3 ? `${shown} and ${names.length - 3} more packages` : shown;
}

/** A module's folder is reached the same way as its file, where the way does not end inside the module. */
function moduleAsReached(file: string, moduleDir: string, asReached: (file: string) => string): string {
  const reached = asReached(file);
  if (reached === file) return moduleDir;
  const inside = path.sep + path.relative(moduleDir, file);
  return reached.endsWith(inside) ? reached.slice(0, -inside.length) || path.sep : asReached(moduleDir);
}

/** Adds what another platform found in the same file. */
function mergeInto(file: CheckedFile, other: CheckedFile): void {
  if (file.sha256 !== other.sha256) return;
  const keyOf = (finding: RawFinding) => `${finding.check} ${finding.line}:${finding.column}`;
  const known = new Map(file.findings.map((finding, index) => [keyOf(finding), index]));
  const indexes = other.findings.map((finding) => known.get(keyOf(finding)) ?? file.findings.push(finding) - 1);
  file.directives.forEach((directive, at) => {
    const more = other.directives[at]?.silences.flatMap((index) => indexes[index] ?? []) ?? [];
    directive.silences = [...new Set([...directive.silences, ...more])];
  });
}
