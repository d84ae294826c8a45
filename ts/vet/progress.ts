import type { Progress } from "../core/model.ts";
import type { Package } from "../workspace/index.ts";
import type { Job } from "./job.ts";

export interface CheckProgress {
  /** Go has begun on a package, which may be a dependency. */
  working(name: string): void;
  /** Each package counts once, however often it is given. */
  finished(pkg: Package): void;
}

/** Reports at once that checking has begun, also when there is no job. */
export function progressOf(jobs: Job[], onProgress: ((progress: Progress) => void) | undefined): CheckProgress {
  const total = jobs.reduce((sum, job) => sum + job.packages.length, 0);
  const done = new Set<Package>();
  const report = (name: string) =>
    onProgress?.({ phase: "checking", message: `checking ${name}`, done: done.size, total });
  report("packages");
  return {
    working: report,
    finished(pkg) {
      if (done.has(pkg)) return;
      done.add(pkg);
      report(pkg.importPath);
    },
  };
}
