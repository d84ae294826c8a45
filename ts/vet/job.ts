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
  loadGraph,
  moduleProblem,
  type Package,
  type Platform,
  packagesIn,
  tagsOf,
  type VetProblem,
} from "../workspace/index.ts";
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
  go: GoEnv;
  platform: Platform;
  call: GoCall;
  scratch: string;
  overlay?: Overlay;
  graph: Graph;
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
  const { build, platform } = task;
  const { context, folders } = build;
  const overlay = writeOverlay(request, build, scratch);
  const call = callOf(request, task, scratch);
  if (overlay) call.flags.push(`-overlay=${overlay.file}`);
  const job = { request, go: context.go, platform, call, scratch, overlay };
  try {
    const remembered = task.memos.graph?.recall();
    const graph = remembered ? new Map(remembered.map((pkg) => [pkg.ImportPath, pkg])) : await loadGraph(call, folders);
    const isGraphNew = !remembered && [...graph.values()].every(({ problems }) => problems.length === 0);
    return { ...job, graph, isGraphNew, ...packagesIn(graph, folders) };
  } catch (error) {
    if (!isGoFailure(error)) throw error;
    const costs = folders.flatMap(({ dir, wanted }) => [...wanted].map((name) => path.join(dir, name)));
    return {
      ...job,
      graph: new Map(),
      packages: [],
      excluded: [],
      problem: moduleProblem(error.message, context.cwd, costs),
    };
  }
}
