import fs from "node:fs";
import path from "node:path";
import { sha256 } from "../core/checksum.ts";
import type { VetRequest } from "../core/request.ts";
import { cacheFolder, dropUnused, usersGoCache } from "../toolchain/cache.ts";
import { goOutput, isGoFailure } from "../toolchain/go.ts";
import { type GoCall, listCompiled } from "../workspace/index.ts";
import { callOf, type Task } from "./job.ts";

/** With fewer packages, dependencies included, the choice is not worth a second. */
const FEWEST_PACKAGES = 100;

/** Compiling a file takes so much longer than all else that a larger share would eat up the gain. */
const MOST_UNCOMPILED = 0.03;

/** Asking Go what it has compiled takes as long as a run after an edit, so its answer is kept this long. */
const TRUSTED_MS = 60 * 60 * 1000;

/**
 * Whether to use plain go vet, where the user has left it open. That is faster only while our cache is empty and Go's
 * own holds nearly all the packages, since it saves writing a placeholder for each.
 */
export async function isCompilingFaster(request: VetRequest, tasks: Task[], scratch: string): Promise<boolean> {
  const ours = tasks.map(({ build }) => markFor(build.context.go.GOVERSION));
  const faster = !ours.some(fs.existsSync) && (await isGoCacheWarm(request, tasks, scratch));
  if (!faster) for (const mark of new Set(ours)) setMark(mark);
  return faster;
}

async function isGoCacheWarm(request: VetRequest, tasks: Task[], scratch: string): Promise<boolean> {
  const calls = tasks.map((task) => {
    const call = callOf({ ...request, compile: true }, task, scratch);
    return { ...call, env: { ...call.env, ...usersGoCache() }, folders: task.build.folders };
  });
  const [first] = calls;
  if (!first || !(await isInUse(first))) return false;
  const mark = markFor([request.tags, tasks.map(({ build, platform }) => [build, platform])]);
  if (Date.now() - (fs.statSync(mark, { throwIfNoEntry: false })?.mtimeMs ?? 0) < TRUSTED_MS) return true;

  const seen = new Set<string>();
  for (const call of calls) {
    const packages = await listCompiled(call, call.folders).catch((error: unknown) => {
      // The run itself will say what is wrong.
      if (isGoFailure(error)) return undefined;
      throw error;
    });
    if (!packages) return false;
    const filesOf = (some: typeof packages) => some.reduce((sum, { files }) => sum + files, 0);
    if (filesOf(packages.filter(({ compiled }) => !compiled)) > MOST_UNCOMPILED * filesOf(packages)) return false;
    for (const { id } of packages) seen.add(id);
  }
  if (seen.size < FEWEST_PACKAGES) return false;
  setMark(mark);
  return true;
}

/** Whether Go's own cache can be written, and holds anything. It spreads its entries evenly over 256 folders. */
async function isInUse(call: GoCall): Promise<boolean> {
  const folder = (await goOutput(["env", "GOCACHE"], call)).trim();
  try {
    fs.accessSync(folder, fs.constants.W_OK);
    return [..."0123456789abcdef"].some((digit) => fs.readdirSync(path.join(folder, `0${digit}`)).length > 0);
  } catch {
    return false;
  }
}

const markFor = (key: unknown) => path.join(cacheFolder("ways"), sha256(JSON.stringify(key)));

function setMark(mark: string): void {
  try {
    fs.writeFileSync(mark, "");
  } catch {
    // It belongs to another user. At worst the next run asks Go again.
  }
  dropUnused("ways");
}
