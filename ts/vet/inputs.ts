import fs from "node:fs";
import path from "node:path";
import { minorVersion } from "../toolchain/go-env.ts";
import { isInside, listDependencyFolders } from "../workspace/index.ts";
import { scopeOf } from "./go-vet.ts";
import type { Job } from "./job.ts";

/**
 * The folders of the packages that a job has read, but for those of GOROOT and the module cache.
 * `reportedFolders` are those for which records came.
 */
export async function foldersRead(job: Job, reportedFolders: Set<string>): Promise<Iterable<string>> {
  // Since 1.26, go vet replays the records of cached dependencies too. Vendored packages have none.
  const isComplete = minorVersion(job.go.GOVERSION) >= 26 && !fs.existsSync(path.join(job.call.cwd, "vendor"));
  if (isComplete) return reportedFolders;
  const { Foreign } = scopeOf(job);
  const folders = await listDependencyFolders(job.call, job.packages);
  return folders.filter((folder) => !Foreign.some((root) => isInside(folder, root)));
}
