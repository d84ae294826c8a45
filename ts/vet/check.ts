import path from "node:path";
import type { Problem } from "../core/model.ts";
import type { Package, VetProblem } from "../workspace/index.ts";
import { blamer, loadProblemsOf } from "./blame.ts";
import { type Failure, failuresOf, inOriginal } from "./failures.ts";
import { goVet } from "./go-vet.ts";
import type { Job } from "./job.ts";
import type { FileRecord } from "./output.ts";
import type { CheckProgress } from "./progress.ts";
import type { CheckedFile } from "./types.ts";

export interface JobProblem extends VetProblem {
  /** The packages, other than its own, that went unchecked because of it. */
  importers?: string[];
}

/** Each file of the job's packages is either among `files` or among the costs of a problem. */
export interface JobResult {
  files: CheckedFile[];
  problems: JobProblem[];
  /** The C headers that were read, and the folders that were searched for them. They are not known where the go command has run cgo. */
  headers?: string[];
}

export async function checkJob(job: Job, vettool: string, progress: CheckProgress): Promise<JobResult> {
  const result: JobResult = { files: [], problems: job.problem ? [job.problem] : [] };
  await new JobCheck(job, vettool, result, progress).run();
  for (const pkg of job.packages) progress.finished(pkg);
  return result;
}

class JobCheck {
  /** The files that are neither checked nor accounted for. */
  readonly #open: Map<string, Package>;

  constructor(
    private readonly job: Job,
    private readonly vettool: string,
    private readonly result: JobResult,
    private readonly progress: CheckProgress,
  ) {
    this.#open = new Map(job.packages.flatMap((pkg) => pkg.files.map((file) => [file, pkg])));
  }

  async run(): Promise<void> {
    // One package that cannot be loaded stops go vet from checking any.
    this.#report(this.#loadProblems());
    if (this.#open.size === 0) return;

    let failures = await this.#vet(false);
    const explained = new Set(this.#blame(failures).flatMap(({ costs }) => costs));
    if (explained.size < this.#open.size || failures.some(({ transient }) => transient))
      failures = await this.#vet(true);

    this.#report(this.#blame(failures));
    const said = failures.find((failure) => failure.importPath === undefined)?.problem.message;
    this.#report(
      this.#openPackages().map((pkg) => ({
        problem: { message: said ?? `go vet gave no result for ${pkg.importPath}` },
        costs: this.#openFiles(pkg.files),
      })),
    );
  }

  #openPackages(): Package[] {
    return [...new Set(this.#open.values())];
  }

  #openFiles(files: string[]): string[] {
    return files.filter((file) => this.#open.has(file));
  }

  async #vet(afresh: boolean): Promise<Failure[]> {
    if (this.#open.size === 0) return [];
    const { complaints, headers } = await goVet(this.job, this.vettool, this.#openPackages(), afresh, {
      onFile: (record) => this.#take(record),
      onWork: this.progress.working,
    });
    // A second run has only some of the packages.
    this.result.headers = afresh ? undefined : headers;
    return failuresOf(this.job, complaints);
  }

  /** Records also come for packages that are only imported, and for a tested package without its tests. */
  #take({ tested, ...record }: FileRecord): void {
    const pkg = this.#open.get(record.path);
    if (!pkg || (pkg.tested && !tested)) return;
    const pkgPath = pkg.externalTests.includes(record.path) ? `${pkg.importPath}_test` : pkg.importPath;
    this.result.files.push({ ...record, pkgPath, module: pkg.module });
    this.#open.delete(record.path);
    if (!pkg.files.some((file) => this.#open.has(file))) this.progress.finished(pkg);
  }

  #loadProblems(): CostlyProblem[] {
    return this.#openPackages().flatMap((pkg) =>
      loadProblemsOf(pkg, this.job.graph).map((problem) => ({
        problem: inOriginal(problem, this.job),
        costs: this.#openFiles(pkg.files),
      })),
    );
  }

  #blame(failures: Failure[]): CostlyProblem[] {
    if (failures.length === 0) return [];
    const blame = blamer(this.job.graph);
    const packages = this.#openPackages();
    return failures
      .map((failure) => ({ problem: failure.problem, costs: this.#openFiles(packages.flatMap(blame(failure))) }))
      .filter(({ costs }) => costs.length > 0);
  }

  #report(problems: CostlyProblem[]): void {
    const merged = new Map<string, CostlyProblem>();
    for (const { problem, costs } of problems) {
      const key = JSON.stringify(problem);
      merged.set(key, { problem, costs: costs.concat(merged.get(key)?.costs ?? []) });
    }
    for (const { problem, costs } of merged.values()) {
      const home = problem.file === undefined ? [] : [problem.file, path.dirname(problem.file)];
      const packages = costs.flatMap((file) => this.#open.get(file) ?? []);
      const importers = packages.filter((pkg) => !home.includes(pkg.dir)).map((pkg) => pkg.importPath);
      this.result.problems.push({ ...problem, costs, importers });
    }
    for (const file of problems.flatMap(({ costs }) => costs)) this.#open.delete(file);
  }
}

/** A problem, and the files that it keeps from being checked. */
interface CostlyProblem {
  problem: Problem;
  costs: string[];
}
