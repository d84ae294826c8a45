import fs from "node:fs";
import path from "node:path";
import { sha256 } from "../core/checksum.ts";
import { usersGoCache } from "../toolchain/cache.ts";
import { inBatches } from "../toolchain/command-line.ts";
import { isGoFailure, spawnGo } from "../toolchain/go.ts";
import { joinWords } from "../toolchain/goflags.ts";
import { type GoCall, type Package, withoutIndex } from "../workspace/index.ts";
import { dependencyRoots, isVendored } from "./inputs.ts";
import type { Job } from "./job.ts";
import { type Complaint, type FileRecord, type OutputListener, OutputReader } from "./output.ts";
import { type Stubs, writeStubs } from "./stubs.ts";

/** What go vet runs on. */
interface Subject {
  call: GoCall;
  targets: string[];
  /** The `scope` of go-analyzers/internal/driver, where these are the user's packages themselves. */
  scope?: { Roots: string[]; Vendor: boolean };
}

/** The flags of GOFLAGS that say how to run tools. The others are about the user's code, and mean nothing for stubs. */
const FLAGS_FOR_STUBS = ["p", "toolexec"];

/** Runs `go vet` on some of a job's packages. With `afresh`, it replaces whatever Go's cache holds for them. */
export async function goVet(
  job: Job,
  vettool: string,
  packages: Package[],
  afresh: boolean,
  listener: OutputListener,
): Promise<{ complaints: Complaint[]; headers?: string[] }> {
  let stubs: Stubs | undefined;
  try {
    if (!job.request.compile) stubs = await writeStubs(job, vettool, packages, listener.onWork);
  } catch (error) {
    if (!isGoFailure(error)) throw error;
    return { complaints: [{ messages: [error.message] }] };
  }
  const { call, targets, scope } = stubs ? onStubs(job, stubs, afresh) : onPackages(job, packages, afresh);
  const replace = afresh || (job.go.flags.get("a") ?? "false") !== "false";
  const args = ["vet", ...call.flags, "-json", `-vettool=${vettool}`, "-v", `-a=${replace}`];
  // See go-analyzers/internal/driver.
  const settings = { Compile: scope, Debug: Boolean(process.env.GOVET_DEFER_DEBUG), Helpers: job.request.helpers };
  const env = { ...call.env, GOVET_DEFER_DRIVER: JSON.stringify(settings), GOVET_DEFER_OVERLAY: job.overlay?.file };

  const realPath = (importPath: string) => stubs?.paths.get(importPath) ?? importPath;
  const output = new OutputReader({
    onFile: (record) => (stubs || isCurrent(record, job)) && listener.onFile(record),
    onWork: (importPath) => listener.onWork(realPath(importPath)),
  });
  for (const batch of inBatches(targets)) {
    // The exit status says nothing that the output does not: a package counts as checked only by its records.
    await spawnGo([...args, ...batch], { ...call, env, onLine: (...line) => output.read(...line) });
  }
  const complaints = output.complaints.map(({ importPath, messages }) => ({
    importPath: importPath && realPath(importPath),
    messages: messages.map(withoutSnapshots).map((message) => (stubs ? withFullPaths(message, stubs.dir) : message)),
  }));
  return { complaints, headers: stubs?.headers };
}

/**
 * Plain go vet hashes a file some time before the vettool reads it. If it was saved in between, Go's cache has the
 * findings of one content under the hash of another.
 */
function isCurrent({ path: file, sha256: checked }: FileRecord, { overlay }: Job): boolean {
  try {
    return sha256(fs.readFileSync(overlay?.replace[file] ?? file)) === checked;
  } catch {
    return false;
  }
}

/** Names the user's files in place of the copies that were parsed. See go-analyzers/internal/driver/snapshot.go. */
function withoutSnapshots(message: string): string {
  return message
    .replace(/\$WORK\/b\d+\/checked(?=\/)/g, "")
    .replace(/\$WORK\\b\d+\\checked\\(?:(\w)(?=\\))?/g, (_, drive) => (drive ? `${drive}:` : "\\\\"));
}

/** Go shortens the paths in a tool's output by making them relative to the folder in which it runs. */
function withFullPaths(message: string, dir: string): string {
  return message.replace(/(?<=^|\s)(\.\.[\\/])+/g, (up) => path.join(dir, up));
}

function onStubs({ call, go }: Job, { dir, targets }: Stubs, afresh: boolean): Subject {
  const kept = [...go.flags].filter(([name]) => FLAGS_FOR_STUBS.includes(name)).map((flag) => `-${flag.join("=")}`);
  // Without -trimpath, the scratch folder's name would be part of every cache key.
  const GOFLAGS = joinWords(["-trimpath", "-buildvcs=false", ...kept]);
  const env = { ...call.env, GOFLAGS, GOWORK: "off", GO111MODULE: "on" };
  // Go starts in the user's folder, by which a version manager chooses it.
  const inStubs = { ...call, env, flags: ["-C", dir] };
  // Go vet loads all that package testing imports. Without the index, that is most of what a small run costs.
  return { call: afresh ? withoutIndex(inStubs) : inStubs, targets };
}

/** Plain go vet, which can use what the user's builds have compiled. */
function onPackages(job: Job, packages: Package[], afresh: boolean): Subject {
  const call = { ...job.call, env: { ...job.call.env, ...usersGoCache() } };
  return {
    call: afresh ? withoutIndex(call) : call,
    targets: packages.map((pkg) => pkg.argument),
    scope: { Roots: dependencyRoots(job), Vendor: job.packages.some((pkg) => isVendored(pkg.dir, pkg.importPath)) },
  };
}
