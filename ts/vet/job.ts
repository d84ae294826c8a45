import fs from "node:fs";
import path from "node:path";
import type { VetRequest } from "../core/request.ts";
import { isGoFailure } from "../toolchain/go.ts";
import type { GoEnv } from "../toolchain/go-env.ts";
import { protectModFiles } from "../toolchain/module-context.ts";
import { scratchEnv } from "../toolchain/scratch.ts";
import {
  type Build,
  type GoCall,
  listPackages,
  moduleProblem,
  type Package,
  type Platform,
  tagsOf,
  type VetProblem,
} from "../workspace/index.ts";
import { type Overlay, writeOverlay } from "./overlay.ts";

/** One build, for one platform. */
export interface Task {
  build: Build;
  platform: Platform;
}

/** A task whose packages are listed. */
export interface Job {
  request: VetRequest;
  go: GoEnv;
  platform: Platform;
  call: GoCall;
  overlay?: Overlay;
  packages: Package[];
  /** The files that build constraints leave out. */
  excluded: string[];
  /** Why the packages could not even be listed. */
  problem?: VetProblem;
}

/** These override GOFLAGS, where they would make Go do needless work or print what is not asked for. */
const FIXED_FLAGS = ["-buildvcs=false", "-pgo=off", "-n=false", "-x=false", "-work=false"];

/** With these, `net` and `os/user` have the same API without cgo, which saves running the C compiler. */
const PURE_GO_TAGS = ["netgo", "osusergo"];

/** How to run `go` on a task's code. */
export function callOf(request: VetRequest, { build, platform }: Task, scratch: string): GoCall {
  const { context } = build;
  const savesCgo = !request.compile && platform.env.CGO_ENABLED === "1" && !mentionsAny(build, PURE_GO_TAGS);
  return {
    cwd: context.cwd,
    env: { ...context.env, ...platform.env, ...scratchEnv(scratch) },
    signal: request.signal,
    flags: [
      ...FIXED_FLAGS,
      // With -trimpath, two checkouts would share cached findings, and these hold paths.
      "-trimpath=false",
      `-tags=${tagsOf(context.go, [...request.tags, ...(savesCgo ? PURE_GO_TAGS : [])]).join(",")}`,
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
  const job = { request, go: context.go, platform, call, overlay };
  try {
    return { ...job, ...(await listPackages(call, folders)) };
  } catch (error) {
    if (!isGoFailure(error)) throw error;
    const costs = folders.flatMap(({ dir, wanted }) => [...wanted].map((name) => path.join(dir, name)));
    return { ...job, packages: [], excluded: [], problem: moduleProblem(error.message, context.cwd, costs) };
  }
}

/** If no file of the build's folders has a tag anywhere in its text, the tag cannot change which are checked. */
function mentionsAny({ folders }: Build, tags: string[]): boolean {
  return folders.some(({ dir, names }) =>
    names.some((name) => {
      try {
        const content = fs.readFileSync(path.join(dir, name));
        return tags.some((tag) => content.includes(tag));
      } catch {
        // Go cannot read it either, and will say so.
        return false;
      }
    }),
  );
}
