import path from "node:path";
import type { Problem } from "../core/model.ts";
import { isGoFailure } from "../toolchain/go.ts";
import { loadGraph, moduleProblem, type Package, type VetProblem } from "../workspace/index.ts";
import { blamer, type Graph, loadProblemsOf } from "./blame.ts";
import { type Failure, failuresOf, inOriginal } from "./failures.ts";
import { type Caution, goVet } from "./go-vet.ts";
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
  /** The folders of all packages for which records came, asked for or not. */
  reportedFolders: Set<string>;
}

export async function checkJob(job: Job, vettool: string, progress: CheckProgress): Promise<JobResult> {
  const result: JobResult = { files: [], problems: job.problem ? [job.problem] : [], reportedFolders: new Set() };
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
    // Most code loads, so the graph of imports is not asked for until something has failed.
    let failures = this.job.packages.some((pkg) => pkg.broken) ? [] : await this.#vet({});
    if (this.#open.size === 0) return;
    const graph = await this.#loadGraph();
    if (!graph) return;
    // One package that cannot be loaded stops go vet from checking any.
    this.#charge(this.#loadProblems(graph));

    const isOurFault = (suspect: Failure["suspect"]) => failures.some((failure) => failure.suspect === suspect);
    const isExplained = () =>
      new Set(this.#blame(failures, graph).flatMap(({ costs }) => costs)).size === this.#open.size;
    if (!isExplained()) failures = await this.#vet({ unindexed: true });
    const whole = isOurFault("abridging");
    if (whole) failures = await this.#vet({ unindexed: true, whole });
    if (isOurFault("cache") || !isExplained()) failures = await this.#vet({ unindexed: true, whole, afresh: true });

    this.#charge(this.#blame(failures, graph));
    const said = failures.find((failure) => failure.importPath === undefined)?.problem.message;
    this.#charge(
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

  async #vet(caution: Caution): Promise<Failure[]> {
    const packages = this.#openPackages();
    const output = await goVet(this.job, this.vettool, packages, caution, {
      onFile: (record) => this.#take(record),
      onWork: this.progress.working,
    });
    return failuresOf(this.job, output.complaints);
  }

  /** Records also come for packages that are only imported, and for a tested package without its tests. */
  #take({ tested, ...record }: FileRecord): void {
    this.result.reportedFolders.add(path.dirname(record.path));
    const pkg = this.#open.get(record.path);
    if (!pkg || (pkg.tested && !tested)) return;
    const pkgPath = pkg.externalTests.includes(record.path) ? `${pkg.importPath}_test` : pkg.importPath;
    this.result.files.push({ ...record, pkgPath, module: pkg.module });
    this.#open.delete(record.path);
    if (!pkg.files.some((file) => this.#open.has(file))) this.progress.finished(pkg);
  }

  async #loadGraph(): Promise<Graph | undefined> {
    try {
      return await loadGraph(this.job.call, this.#openPackages());
    } catch (error) {
      if (!isGoFailure(error)) throw error;
      this.result.problems.push(moduleProblem(error.message, this.job.call.cwd, [...this.#open.keys()]));
      return undefined;
    }
  }

  #loadProblems(graph: Graph): Charge[] {
    return this.#openPackages().flatMap((pkg) =>
      loadProblemsOf(pkg, graph).map((problem) => ({
        problem: inOriginal(problem, this.job),
        costs: this.#openFiles(pkg.files),
      })),
    );
  }

  #blame(failures: Failure[], graph: Graph): Charge[] {
    const blame = blamer(graph);
    const packages = this.#openPackages();
    return failures
      .map((failure) => ({ problem: failure.problem, costs: this.#openFiles(packages.flatMap(blame(failure))) }))
      .filter(({ costs }) => costs.length > 0);
  }

  #charge(charges: Charge[]): void {
    const merged = new Map<string, Charge>();
    for (const { problem, costs } of charges) {
      const key = JSON.stringify(problem);
      merged.set(key, { problem, costs: costs.concat(merged.get(key)?.costs ?? []) });
    }
    for (const { problem, costs } of merged.values()) {
      const home = problem.file === undefined ? [] : [problem.file, path.dirname(problem.file)];
      const packages = costs.flatMap((file) => this.#open.get(file) ?? []);
      const importers = packages.filter((pkg) => !home.includes(pkg.dir)).map((pkg) => pkg.importPath);
      this.result.problems.push({ ...problem, costs, importers });
    }
    for (const file of charges.flatMap(({ costs }) => costs)) this.#open.delete(file);
  }
}

/** A problem, and the files that it keeps from being checked. */
interface Charge {
  problem: Problem;
  costs: string[];
}
