import os from "node:os";
import { GovetDeferError } from "../error.ts";
import { throwIfAborted } from "../toolchain/child.ts";
import { mapLimited } from "../toolchain/concurrency.ts";
import { withScratch } from "../toolchain/scratch.ts";
import { vettoolFinder } from "../toolchain/vettool.ts";
import { findWorkspace, platformsOf } from "../workspace/index.ts";
import { checkJob } from "./check.ts";
import { planJob } from "./job.ts";
import { progressOf } from "./progress.ts";
import { Results } from "./results.ts";
import type { VetRequest, VetResult } from "./types.ts";

/** Runs every check on the request's targets. It rejects only when nothing could run. */
export async function vet(request: VetRequest): Promise<VetResult> {
  throwIfAborted(request.signal);
  request.onProgress?.({ phase: "finding", message: "finding Go packages" });
  const { builds, problems, asReached } = await findWorkspace(request);
  const results = new Results();
  for (const problem of problems) results.addProblem(problem);

  await withScratch(async (scratch) => {
    const wanted = builds.flatMap((build) =>
      platformsOf(build.context.go, request.platforms).map((platform) => ({ build, platform })),
    );
    const jobs = await mapLimited(wanted, os.availableParallelism(), ({ build, platform }) =>
      planJob(request, build, platform, scratch),
    );
    const progress = progressOf(jobs, request.onProgress);
    const findVettool = vettoolFinder(request);
    // One at a time: go vet fills every core, and each job finds the dependencies of those before it in the cache.
    for (const job of jobs) {
      results.addExcluded(job.excluded);
      if (job.problem) results.addProblem(job.problem, job.platform);
      if (job.packages.length === 0) continue;
      await checkJob(job, await findVettool(job.go), results, progress);
    }
  });
  throwIfAborted(request.signal);

  const result = results.finish(asReached);
  if (result.files.length === 0 && result.errors.length === 0 && result.unchecked.length > 0 && !request.shard) {
    throw new GovetDeferError(
      "NO_GO_CODE",
      "no Go code to check: build constraints leave out every file. Choose others with --tags or --platform.",
    );
  }
  return result;
}
