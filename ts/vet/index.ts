import os from "node:os";
import { GovetDeferError } from "../core/error.ts";
import type { VetRequest } from "../core/request.ts";
import { removeAbandonedScratch } from "../toolchain/abandoned-scratch.ts";
import { throwIfAborted } from "../toolchain/child.ts";
import { mapLimited } from "../toolchain/concurrency.ts";
import { withScratch } from "../toolchain/scratch.ts";
import { PREBUILT_VETTOOL, vettoolFinder } from "../toolchain/vettool.ts";
import { findWorkspace, platformsOf } from "../workspace/index.ts";
import { type Attempt, withSteadyFiles } from "./changes.ts";
import { checkJob } from "./check.ts";
import { throwIfFull } from "./full-disk.ts";
import { inputsOf } from "./inputs.ts";
import { type Job, planJob, type Task } from "./job.ts";
import { memosOf, type Outcome } from "./memo.ts";
import { withScripts } from "./no-module.ts";
import { withOtherBuilds } from "./other-builds.ts";
import { progressOf } from "./progress.ts";
import { Results } from "./results.ts";
import type { Inputs } from "./stamps.ts";
import type { VetResult } from "./types.ts";

/** Runs every check on the request's targets. It rejects only when nothing could run. */
export async function vet(request: VetRequest): Promise<VetResult> {
  removeAbandonedScratch();
  const steadily = (each: VetRequest) => withSteadyFiles(() => vetOnce(each));
  const result = await withOtherBuilds(request, (each) => withScripts(each, steadily));
  const { files, errors, unchecked, notes = [] } = result;
  if (files.length + errors.length + notes.length === 0 && unchecked.length > 0 && !request.shard) {
    throw new GovetDeferError(
      "NO_GO_CODE",
      "no Go code to check: build constraints leave out every file. Choose others with --tags or --platform.",
    );
  }
  return result;
}

async function vetOnce(request: VetRequest): Promise<Attempt> {
  throwIfAborted(request.signal);
  request.onProgress?.({ phase: "finding", message: "finding Go packages" });
  const { builds, problems, asReached } = await findWorkspace(request);
  const results = new Results();
  for (const problem of problems) results.addProblem(problem);

  const findVettool = vettoolFinder(request);
  const plans: Plan[] = [];
  for (const build of builds) {
    for (const platform of platformsOf(build.context.go, request.platforms)) {
      const planWith = (vettool: string): Plan => {
        const memos = memosOf(request, build, platform, vettool);
        return memos.outcome?.recall() ?? { build, platform, vettool, memos };
      };
      // An outcome that the prebuilt vettool has left saves trying whether it runs.
      const plan = planWith(PREBUILT_VETTOOL);
      const vettool = isOutcome(plan) ? PREBUILT_VETTOOL : await findVettool(build.context.go);
      plans.push(vettool === PREBUILT_VETTOOL ? plan : planWith(vettool));
    }
  }
  const suspects = plans.every(isOutcome)
    ? await runSteps(request, plans, results)
    : await withScratch(async (scratch) => runSteps(request, await planJobs(request, plans, scratch), results));
  throwIfAborted(request.signal);
  return { result: results.finish(asReached), suspects };
}

/** Work to do, or what it came to in an earlier run. */
type Plan = Task | Outcome;

/** A plan that is ready to run. */
type Step = (Task & { job: Job }) | Outcome;

const isOutcome = (plan: Plan): plan is Outcome => !("build" in plan);

function planJobs(request: VetRequest, plans: Plan[], scratch: string): Promise<Step[]> {
  return mapLimited(plans, os.availableParallelism(), async (plan) =>
    isOutcome(plan) ? plan : { ...plan, job: await planJob(request, plan, scratch) },
  );
}

/** Returns the inputs of the jobs that had a problem. */
async function runSteps(request: VetRequest, steps: Step[], results: Results): Promise<Inputs[]> {
  const suspects: Inputs[] = [];
  const progress = progressOf(
    steps.flatMap((step) => (isOutcome(step) ? [] : step.job)),
    request.onProgress,
  );
  // One at a time: each job fills every core, and finds the dependencies of those before it in the cache.
  for (const step of steps) {
    if (isOutcome(step)) {
      results.add(step);
      continue;
    }
    const { job, vettool, memos } = step;
    if (job.isGraphNew) memos.listing?.keep({ packages: [...job.graph.values()], embeds: job.embeds }, inputsOf(job));
    const { files, problems, headers } = await checkJob(job, vettool, progress);
    throwIfFull(problems, job.scratch);
    if (problems.length > 0) suspects.push(inputsOf(job, headers));
    const outcome = { files, excluded: job.excluded, notes: job.embeds.notes };
    // Nothing tells when pkg-config would answer otherwise.
    const asksPkgConfig = [...job.graph.values()].some((pkg) => pkg.CgoPkgConfig);
    if (headers && !asksPkgConfig && problems.length === 0) memos.outcome?.keep(outcome, inputsOf(job, headers));
    results.add(outcome);
    for (const problem of problems) results.addProblem(problem, job.platform);
  }
  return suspects;
}
