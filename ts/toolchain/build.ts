import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import lockfile from "proper-lockfile";
import { sha256 } from "../core/checksum.ts";
import { describeSystemError, GovetDeferError, systemErrorCode } from "../core/error.ts";
import type { Progress } from "../core/model.ts";
import { cacheFolder, goCache, markUsed } from "./cache.ts";
import { runChild, throwIfAborted } from "./child.ts";
import { type GoEnv, minorVersion } from "./go-env.ts";
import { goSourcesDir, VETTOOL_NAME } from "./layout.ts";
import { scratchEnv, withScratch } from "./scratch.ts";

export interface VettoolOptions {
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
}

/** How long a lock outlives a run that was killed. */
const LOCK_STALE_MS = 5000;

/** The vettool that `go` builds from the package's Go sources, from the cache if it is there and whole. */
export async function builtVettool(go: GoEnv, options: VettoolOptions): Promise<string> {
  const version = go.GOVERSION.replace(/[^\w.]+/g, "-");
  const folder = cacheFolder("vettools", `${version}-${go.GOHOSTOS}-${go.GOHOSTARCH}-${hashSources()}`);
  const vettool = path.join(folder, VETTOOL_NAME);
  markUsed(folder);
  if (isWhole(vettool)) return vettool;

  const unlock = await lock(folder, options);
  try {
    if (isWhole(vettool)) return vettool;
    options.onProgress?.({ phase: "building", message: `building the vettool for ${go.GOVERSION}, once` });
    await withScratch(async (scratch) => install(await compile(go, scratch, options.signal), vettool));
    return vettool;
  } finally {
    await unlock();
  }
}

function hashSources(): string {
  const hash = createHash("sha256");
  const add = (folder: string) => {
    const entries = fs.readdirSync(path.join(goSourcesDir, folder), { withFileTypes: true });
    for (const entry of entries.sort((a, b) => (a.name < b.name ? -1 : 1))) {
      const name = `${folder}/${entry.name}`;
      if (entry.name === "testdata" || entry.name.endsWith("_test.go")) continue;
      if (entry.isDirectory()) add(name);
      else hash.update(`${name} ${sha256(fs.readFileSync(path.join(goSourcesDir, name)))}\n`);
    }
  };
  try {
    add(".");
  } catch (cause) {
    const message = `cannot read the vettool's sources in ${goSourcesDir}: ${describeSystemError(cause)}. Install govet-defer again.`;
    throw new GovetDeferError("VETTOOL_BUILD_FAILED", message, { cause });
  }
  return hash.digest("hex").slice(0, 16);
}

function isWhole(vettool: string): boolean {
  try {
    fs.accessSync(vettool, fs.constants.X_OK);
    return sha256(fs.readFileSync(vettool)) === fs.readFileSync(`${vettool}.sha256`, "utf8");
  } catch {
    return false;
  }
}

/** The lock only saves work. Two builds at once give the same bytes, and each lands by a rename. */
async function lock(folder: string, { signal, onProgress }: VettoolOptions): Promise<() => Promise<void>> {
  for (let waited = false; ; waited = true) {
    try {
      const unlock = await lockfile.lock(folder, {
        lockfilePath: path.join(folder, "lock"),
        stale: LOCK_STALE_MS,
        onCompromised: () => {},
      });
      return () => unlock().catch(() => {});
    } catch (error) {
      if (systemErrorCode(error) !== "ELOCKED") return async () => {};
    }
    if (!waited) onProgress?.({ phase: "building", message: "waiting for another run to build the vettool" });
    await sleep(200);
    throwIfAborted(signal);
  }
}

async function compile(go: GoEnv, scratch: string, signal: AbortSignal | undefined): Promise<string> {
  const output = path.join(scratch, VETTOOL_NAME);
  const env = {
    ...scratchEnv(scratch),
    CGO_ENABLED: "0",
    GO111MODULE: "on",
    GOARCH: go.GOHOSTARCH,
    GOCACHE: goCache(),
    GOCACHEPROG: undefined,
    // The user's flags are meant for the user's code.
    GOFLAGS: `-mod=readonly -buildvcs=false -trimpath -modcacherw=${go.flags.get("modcacherw") ?? false}`,
    GOOS: go.GOHOSTOS,
    GOROOT: undefined,
    GOTOOLCHAIN: toolchainSetting(go),
    GOWORK: "off",
  };
  const build = (...flags: string[]) =>
    runChild(
      path.join(go.GOROOT, "bin", "go"),
      ["build", ...flags, "-ldflags=-s -w", "-o", output, "./cmd/govet-defer-vettool"],
      { cwd: goSourcesDir, env, signal },
    );
  let outcome = await build();
  // With -a, Go replaces what a damaged cache holds.
  if (!outcome.ok) outcome = await build("-a");
  if (outcome.ok) return output;
  throw new GovetDeferError(
    "VETTOOL_BUILD_FAILED",
    `cannot build the vettool with ${go.GOVERSION}. The build needs to download Go modules once; check GOPROXY.\n${outcome.stderr || outcome.startError || outcome.ending}`,
  );
}

/** Lets a Go that is too old for our sources fetch a newer one, unless the user has forbidden that. */
function toolchainSetting(go: GoEnv): string {
  const needed = /^go (\S+)/m.exec(fs.readFileSync(path.join(goSourcesDir, "go.mod"), "utf8"))?.[1];
  if (minorVersion(go.GOVERSION) >= minorVersion(`go${needed}`)) return "local";
  if (go.GOTOOLCHAIN.endsWith("path")) return "path";
  if (go.GOTOOLCHAIN !== "local") return "auto";
  throw new GovetDeferError(
    "VETTOOL_BUILD_FAILED",
    `there is no prebuilt vettool for ${go.GOHOSTOS}/${go.GOHOSTARCH}, and building one needs Go ${needed}, not ${go.GOVERSION}. Set GOTOOLCHAIN=auto so that Go can fetch it, or install it.`,
  );
}

function install(built: string, vettool: string): void {
  const folder = path.dirname(vettool);
  try {
    const staging = fs.mkdtempSync(path.join(folder, "new-"));
    const program = fs.readFileSync(built);
    for (const [file, content] of [
      [vettool, program],
      [`${vettool}.sha256`, sha256(program)],
    ] as const) {
      const staged = path.join(staging, path.basename(file));
      fs.writeFileSync(staged, content, { mode: file === vettool ? 0o755 : 0o644 });
      fs.renameSync(staged, file);
    }
    fs.rmdirSync(staging);
  } catch (cause) {
    // Windows refuses to replace a program that another run has built and is using.
    if (isWhole(vettool)) return;
    const message = `cannot store the vettool in ${folder}: ${describeSystemError(cause)}. Remove that folder, or set GOVET_DEFER_CACHE to another.`;
    throw new GovetDeferError("CACHE_UNUSABLE", message, { cause });
  }
}
