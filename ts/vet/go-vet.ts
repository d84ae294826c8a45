import path from "node:path";
import { usersGoCache } from "../toolchain/cache.ts";
import { inBatches } from "../toolchain/command-line.ts";
import { spawnGo } from "../toolchain/go.ts";
import { joinWords, splitWords } from "../toolchain/goflags.ts";
import { isInside, type Package, withoutIndex } from "../workspace/index.ts";
import type { Job } from "./job.ts";
import { type OutputListener, OutputReader } from "./output.ts";

/** The slower ways to run, for when the fast one has failed. */
export interface Caution {
  /** Read dependencies whole. */
  whole?: boolean;
  /** Replace whatever the cache holds. */
  afresh?: boolean;
  /** Do without Go's index of the source files. */
  unindexed?: boolean;
}

/** Runs `go vet` on some of a job's packages. */
export async function goVet(
  job: Job,
  vettool: string,
  packages: Package[],
  caution: Caution,
  listener: OutputListener,
): Promise<OutputReader> {
  const { request } = job;
  const call = caution.unindexed ? withoutIndex(job.call) : job.call;
  const way = request.compile ? compiling() : notCompiling(job, vettool);
  const args = ["vet", "-json", `-vettool=${vettool}`, "-v", `-a=${caution.afresh ?? false}`, ...call.flags];
  const env = {
    ...call.env,
    ...way.env,
    // The go command spends a fifth of its time collecting garbage, to save some tens of megabytes.
    GOGC: process.env.GOGC ?? "300",
    // See go-analyzers/internal/driver.
    GOVET_DEFER_DRIVER: JSON.stringify({
      ...scopeOf(job),
      Whole: caution.whole,
      Debug: Boolean(process.env.GOVET_DEFER_DEBUG),
      Helpers: request.helpers,
    }),
    GOVET_DEFER_OVERLAY: job.overlay?.file,
  };
  const output = new OutputReader(listener);
  for (const batch of inBatches(packages.map((pkg) => pkg.argument))) {
    // The exit status says nothing that the output does not: a package counts as checked only by its records.
    await spawnGo([...args, ...way.flags, ...batch], { ...call, env, onLine: (...line) => output.read(...line) });
  }
  return output;
}

/** Plain go vet, which can use what the user's builds have compiled. */
function compiling() {
  return { flags: [], env: usersGoCache() };
}

/** See go-analyzers/internal/driver/toolexec. */
function notCompiling({ go }: Job, vettool: string) {
  const standIn = joinWords([vettool, "cc"]);
  const displaced = { Toolexec: splitWords(go.flags.get("toolexec") ?? ""), CC: go.CC, CXX: go.CXX };
  return {
    flags: [`-toolexec=${joinWords([vettool, "toolexec"])}`],
    env: { CC: standIn, CXX: standIn, GOVET_DEFER_DISPLACED: JSON.stringify(displaced) },
  };
}

/** Which packages the vettool need not report on. It stays the same for all targets in the user's own code. */
export function scopeOf({ go, packages }: Job): { Foreign: string[]; Vendor: boolean } {
  const roots = [path.join(go.GOROOT, "src"), go.GOMODCACHE].filter((root) => root !== "");
  return {
    Foreign: roots.filter((root) => !packages.some((pkg) => isInside(pkg.dir, root))),
    Vendor: packages.some((pkg) =>
      pkg.dir.endsWith(path.join(path.sep, "vendor", pkg.importPath.replace(/^vendor\//, ""))),
    ),
  };
}
