import path from "node:path";
import { sha256 } from "../../core/checksum.ts";
import type { Problem } from "../../core/model.ts";
import type { VetRequest } from "../../core/request.ts";
import { SourceText } from "../../core/source-text.ts";
import { vet } from "../../vet/index.ts";
import type { CheckedFile, VetResult } from "../../vet/types.ts";
import { HELPER_NAMES } from "../presets.ts";
import { applyEdits, editedRanges } from "../text-edits.ts";
import { groupBy } from "./group-by.ts";
import { type Candidate, editsOf, type WorkingFile } from "./working-file.ts";

export interface Verdict {
  accepted: Candidate[];
  /** With the compiler's reason. */
  rejected: Map<Candidate, string>;
  /** What the checks say about each file once its accepted fixes are in, by path. */
  checked: Map<string, CheckedFile>;
}

/** The fixes of one package that are still to be judged, in batches. The first batch is tried next. */
type Queue = Candidate[][];

/**
 * Finds out which fixes compile. All packages are tried in one run of the vettool, so correct fixes cost one run.
 * A failure is blamed on the fix that wrote the line, and where there is none the batch is halved.
 */
export class TypeCheck {
  readonly #request: VetRequest;
  readonly #files: WorkingFile[];
  readonly #knownProblems: Problem[];
  readonly #suspects = new WeakSet<Candidate>();

  /** `knownProblems` were there before any fix, and have absolute paths. */
  constructor(request: VetRequest, files: WorkingFile[], knownProblems: Problem[]) {
    this.#request = request;
    this.#files = files;
    this.#knownProblems = knownProblems;
  }

  async judge(candidates: Candidate[]): Promise<Verdict> {
    const verdict: Verdict = { accepted: [], rejected: new Map(), checked: new Map() };
    let queues: Queue[] = [...groupBy(candidates, folderOf).values()].map((batch) => [batch]);
    let stalled = false;
    while (queues.length > 0) {
      // A failure that no package owns, such as an import cycle, is found by trying one package alone.
      const tried: Queue[] = stalled ? queues.slice(0, 1) : queues;
      stalled = !(await this.#try(tried, verdict));
      queues = queues.filter((queue) => queue.length > 0);
    }
    return verdict;
  }

  /** Tries the first batch of each queue, and says whether it learnt anything. */
  async #try(queues: Queue[], verdict: Verdict): Promise<boolean> {
    const trying = queues.flatMap(([batch = []]) => batch);
    const byFile = groupBy([...verdict.accepted, ...trying], ({ file }) => file);
    const overlay = new Map<string, Buffer>();
    for (const file of this.#files.filter((file) => byFile.has(file) || file.applied.length > 0)) {
      const content = applyEdits(file.content, editsOf(byFile.get(file) ?? []));
      for (const name of [file.path, ...file.links]) overlay.set(name, content);
    }
    const withUnsaved = new Map([...(this.#request.overlay ?? []), ...overlay]);
    const result = await vet({ ...this.#request, targets: [...pathsOf(trying)], overlay: withUnsaved });
    const checked = checkedAsGiven(result, overlay);
    const problems = result.errors.filter((problem) => !this.#wasThere(problem, overlay));

    let learnt = false;
    for (const queue of queues) {
      const batch = queue.shift() ?? [];
      const folders = new Set([...pathsOf(batch)].map((name) => path.dirname(name)));
      const own = problems.filter(({ file }) => file && folders.has(path.dirname(file)));
      const files = [...pathsOf(batch)].map((name) => checked.get(name));
      if (own.length === 0 && files.every((file) => file !== undefined)) {
        verdict.accepted = verdict.accepted.concat(batch);
        for (const file of files) verdict.checked.set(file.path, file);
      } else if (own.length === 0 && queues.length > 1) {
        queue.unshift(batch); // it may only import a package that failed
        continue;
      } else {
        const blamed = blame(batch, own, byFile, overlay);
        queue.unshift(...this.#narrow(batch, blamed, own[0] ?? problems[0] ?? result.errors[0], verdict));
      }
      learnt = true;
    }
    return learnt;
  }

  /** Rejects what is sure to be at fault in a batch that failed, and gives the batches to try in its place. */
  #narrow(batch: Candidate[], blamed: Map<Candidate, Problem>, first: Problem | undefined, verdict: Verdict): Queue {
    if (batch.length === 1 && batch[0]) {
      verdict.rejected.set(batch[0], describe(blamed.get(batch[0]) ?? first));
      return [];
    }
    if (blamed.size === 0) {
      const half = Math.ceil(batch.length / 2);
      return [batch.slice(0, half), batch.slice(half)];
    }
    // Later errors may only follow from the first, so their fixes get a second chance.
    const again: Candidate[] = [];
    for (const [candidate, problem] of blamed) {
      if (problem === first || this.#suspects.has(candidate)) verdict.rejected.set(candidate, describe(problem));
      else again.push(candidate);
      this.#suspects.add(candidate);
    }
    return [batch.filter((candidate) => !blamed.has(candidate)), again].filter(({ length }) => length > 0);
  }

  #wasThere({ file, message }: Problem, overlay: Map<string, Buffer>): boolean {
    const isUntouched = file !== undefined && !overlay.has(file);
    return this.#knownProblems.some((known) => known.file === file && (isUntouched || known.message === message));
  }
}

const folderOf = ({ file }: Candidate): string => path.dirname(file.path);

const pathsOf = (candidates: Candidate[]): Set<string> =>
  new Set(candidates.flatMap(({ file }) => [file.path, ...file.links]));

/** Some releases of Go check the file on disk in place of its overlay, so only the checksum shows what was checked. */
function checkedAsGiven({ files }: VetResult, overlay: Map<string, Buffer>): Map<string, CheckedFile> {
  const asGiven = files.filter((file) => file.sha256 === sha256(overlay.get(file.path) ?? Buffer.of()));
  return new Map(asGiven.map((file) => [file.path, file]));
}

/** For each fix of the batch that wrote a line with a problem, the first such problem. */
function blame(
  batch: Candidate[],
  problems: Problem[],
  byFile: Map<WorkingFile, Candidate[]>,
  overlay: Map<string, Buffer>,
): Map<Candidate, Problem> {
  const blamed = new Map<Candidate, Problem>();
  const problemsByFile = groupBy(problems, ({ file }) => file);
  for (const [file, candidates] of groupBy(batch, ({ file }) => file)) {
    const edits = editsOf(byFile.get(file) ?? []);
    const text = new SourceText(overlay.get(file.path) ?? file.content);
    const problemAt = new Map<number, Problem>();
    editedRanges(edits).forEach(({ start, end }, index) => {
      const [first, last] = [text.place(start).line, text.place(end).line];
      const problem = problemsByFile.get(file.path)?.find(({ line = 0 }) => first <= line && line <= last);
      if (problem) problemAt.set(edits[index]?.start ?? -1, problem);
    });
    for (const candidate of candidates) {
      const problem = candidate.fix.edits.map(({ start }) => problemAt.get(start)).find(Boolean);
      if (problem) blamed.set(candidate, problem);
    }
  }
  return blamed;
}

function describe(problem: Problem | undefined): string {
  if (!problem) return "the fixed code could not be type-checked";
  const lacksHelpers = HELPER_NAMES.some((name) => problem.message.includes(`undefined: ${name}`));
  const hint = lacksHelpers ? "; `govet-defer init --helpers DIR` writes a package with these helpers" : "";
  return `the fixed code does not compile: ${problem.message}${hint}`;
}
