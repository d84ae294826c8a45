import path from "node:path";
import type { VetRequest } from "../core/request.ts";
import { isGoFailure } from "../toolchain/go.ts";
import type { GoEnv } from "../toolchain/go-env.ts";
import { protectModFiles } from "../toolchain/module-context.ts";
import { scratchEnv } from "../toolchain/scratch.ts";
import {
  type Build,
  type GoCall,
  type Graph,
  type LoadedPackage,
  loadGraph,
  moduleProblem,
  type Package,
  type Platform,
  packagesIn,
  tagsOf,
  type VetProblem,
} from "../workspace/index.ts";
import { type MissingEmbeds, missingEmbeds } from "./embeds.ts";
import type { Memos } from "./memo.ts";
import { type Overlay, writeOverlay } from "./overlay.ts";

/** One build, for one platform. */
export interface Task {
  build: Build;
  platform: Platform;
  vettool: string;
  memos: Memos;
}

/** A task whose packages are listed. */
export interface Job {
  request: VetRequest;
  build: Build;
  go: GoEnv;
  platform: Platform;
  call: GoCall;
  scratch: string;
  overlay?: Overlay;
  graph: Graph;
  embeds: MissingEmbeds;
  /** Go has just listed it, and found no fault. */
  isGraphNew?: boolean;
  packages: Package[];
  /** The files that build constraints leave out. */
  excluded: string[];
  /** Why the packages could not even be listed. */
  problem?: VetProblem;
}

/** These override GOFLAGS, where they would make Go do needless work or print what is not asked for. */
const FIXED_FLAGS = ["-buildvcs=false", "-pgo=off", "-n=false", "-x=false", "-work=false"];

/** How to run `go` on a task's code. */
function callOf(request: VetRequest, { build, platform }: Task, scratch: string): GoCall {
  const { context } = build;
  return {
    cwd: context.cwd,
    // The go command spends a fifth of its time collecting garbage, to save some tens of megabytes.
    env: { ...context.env, ...platform.env, ...scratchEnv(scratch), GOGC: process.env.GOGC ?? "400" },
    signal: request.signal,
    flags: [
      ...FIXED_FLAGS,
      // With -trimpath, two checkouts would share cached findings, and these hold paths.
      "-trimpath=false",
      `-tags=${tagsOf(context.go, request.tags).join(",")}`,
      ...protectModFiles(context, scratch),
    ],
  };
}

export async function planJob(request: VetRequest, task: Task, scratch: string): Promise<Job> {
  const { build, platform, memos } = task;
  const { context, folders } = build;
  const jobWith = (embeds: MissingEmbeds) => {
    const overlay = writeOverlay(request, build, scratch, embeds.placeholders);
    const call = callOf(request, task, scratch);
    if (overlay) call.flags.push(`-overlay=${overlay.file}`);
    return { request, build, go: context.go, platform, call, scratch, overlay, embeds };
  };
  const remembered = memos.listing?.recall();
  if (remembered) {
    const graph = new Map(remembered.packages.map((pkg) => [pkg.ImportPath, pkg]));
    return { ...jobWith(remembered.embeds), graph, ...packagesIn(graph, folders) };
  }

  let job = jobWith({ notes: [], placeholders: [], folders: [] });
  try {
    let graph = await loadGraph(job.call, folders);
    const embeds = missingEmbeds(graph, context.go.GOMODCACHE);
    if (embeds.placeholders.length > 0) {
      job = jobWith(embeds);
      // A package has room for one error, so a missing file may have hidden another.
      graph = await loadGraph(job.call, folders);
    }
    return { ...job, graph, isGraphNew: [...graph.values()].every(isSound), ...packagesIn(graph, folders) };
  } catch (error) {
    if (!isGoFailure(error)) throw error;
    const costs = folders.flatMap(({ dir, wanted }) => [...wanted].map((name) => path.join(dir, name)));
    const problem = moduleProblem(error.message, context.cwd, costs);
    return { ...job, graph: new Map(), packages: [], excluded: [], problem };
  }
}

/** Go also lists a folder of only excluded files, such as a tools.go, with an error. Only a change to these ends it. */
const isSound = ({ problems }: LoadedPackage) =>
  problems.every(({ message }) => message.startsWith("build constraints exclude all Go files in "));
