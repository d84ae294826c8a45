import fs from "node:fs";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import lockfile from "proper-lockfile";
import { sha256 } from "../core/checksum.ts";
import { describeSystemError, GovetDeferError, systemErrorCode } from "../core/error.ts";
import type { Progress } from "../core/model.ts";
import { explainFailure } from "./build-failure.ts";
import { goCache } from "./cache.ts";
import { runChild, throwIfAborted } from "./child.ts";
import { isProgram, PATH_ONLY } from "./find-program.ts";
import { WITHOUT_REPOSITORY } from "./git.ts";
import { findGo } from "./go.ts";
import { type GoEnv, minorVersion } from "./go-env.ts";
import { goSourcesDir, VETTOOL_NAME } from "./layout.ts";
import { scratchEnv, withScratch } from "./scratch.ts";
import { isWhole, store, storedVettool } from "./stored-vettool.ts";

export interface VettoolOptions {
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
}

/** How long a lock outlives a run that was killed. */
const LOCK_STALE_MS = 5000;

/** The vettool that `go` builds from the package's Go sources, from the cache if it is there and whole. */
export async function builtVettool(go: GoEnv, options: VettoolOptions): Promise<string> {
  const version = go.GOVERSION.replace(/[^\w.]+/g, "-");
  const sources = readSources();
  const hash = sha256([...sources].map(([name, content]) => `${name} ${sha256(content)}\n`).join(""));
  const vettool = storedVettool(`${version}-${go.GOHOSTOS}-${go.GOHOSTARCH}-${hash.slice(0, 16)}`);
  if (isWhole(vettool)) return vettool;

  const unlock = await lock(path.dirname(vettool), options);
  try {
    if (isWhole(vettool)) return vettool;
    options.onProgress?.({ phase: "building", message: `building the vettool for ${go.GOVERSION} (first run only)` });
    await withScratch(async (scratch) => store(await compile(go, sources, scratch, options.signal), vettool));
    return vettool;
  } finally {
    await unlock();
  }
}

function readSources(): Map<string, Buffer> {
  const sources = new Map<string, Buffer>();
  const add = (folder: string) => {
    const entries = fs.readdirSync(path.join(goSourcesDir, folder), { withFileTypes: true });
    for (const entry of entries.sort((a, b) => (a.name < b.name ? -1 : 1))) {
      const name = `${folder}/${entry.name}`;
      if (entry.name === "testdata" || entry.name.endsWith("_test.go")) continue;
      if (entry.isDirectory()) add(name);
      else sources.set(name, fs.readFileSync(path.join(goSourcesDir, name)));
    }
  };
  try {
    add(".");
  } catch (cause) {
    const message = `cannot read the vettool's sources in ${goSourcesDir}: ${describeSystemError(cause)}. Install govet-defer again.`;
    throw new GovetDeferError("VETTOOL_BUILD_FAILED", message, { cause });
  }
  return sources;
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

async function compile(
  go: GoEnv,
  sources: Map<string, Buffer>,
  scratch: string,
  signal?: AbortSignal,
): Promise<Buffer> {
  // Go builds a copy, since Yarn may keep the package in an archive that only Node can read.
  const cwd = path.join(scratch, "sources");
  for (const [name, content] of sources) {
    fs.mkdirSync(path.dirname(path.join(cwd, name)), { recursive: true });
    fs.writeFileSync(path.join(cwd, name), content);
  }
  const output = path.join(scratch, VETTOOL_NAME);
  const env = {
    ...scratchEnv(scratch),
    ...WITHOUT_REPOSITORY,
    CGO_ENABLED: "0",
    GO111MODULE: "on",
    GOARCH: go.GOHOSTARCH,
    GOCACHE: goCache(),
    GOCACHEPROG: undefined,
    // The user's flags are meant for the user's code.
    GOFLAGS: `-mod=readonly -buildvcs=false -trimpath -modcacherw=${go.flags.get("modcacherw") ?? false}`,
    GOOS: go.GOHOSTOS,
    GOTOOLCHAIN: toolchainSetting(go),
    GOWORK: "off",
  };
  // Some systems keep the go command outside GOROOT. A Go that a module selects always has it inside.
  const own = path.join(go.GOROOT, "bin", process.platform === "win32" ? "go.exe" : "go");
  const [program, GOROOT] = isProgram(own) ? [own, undefined] : [findGo(), go.GOROOT];
  const build = (...flags: string[]) =>
    runChild(program, ["build", ...flags, "-ldflags=-s -w", "-o", output, "./cmd/govet-defer-vettool"], {
      cwd,
      env: { ...PATH_ONLY, ...env, GOROOT },
      signal,
    });
  let outcome = await build();
  // With -a, Go replaces what a damaged cache holds.
  if (!outcome.ok && explainFailure(program, outcome).mayBeCache) outcome = await build("-a");
  if (outcome.ok) return fs.readFileSync(output);
  const { cause } = explainFailure(program, outcome);
  throw new GovetDeferError("VETTOOL_BUILD_FAILED", `cannot build the vettool with ${go.GOVERSION}: ${cause}`);
}

/** Lets a Go that is too old for our sources fetch a newer one, unless the user has forbidden that. */
function toolchainSetting(go: GoEnv): string {
  const needed = /^go (\S+)/m.exec(fs.readFileSync(path.join(goSourcesDir, "go.mod"), "utf8"))?.[1];
  if (minorVersion(go.GOVERSION) >= minorVersion(`go${needed}`)) return "local";
  if (go.GOTOOLCHAIN.endsWith("path")) return "path";
  if (go.GOTOOLCHAIN !== "local") return "auto";
  throw new GovetDeferError(
    "VETTOOL_BUILD_FAILED",
    `no prebuilt vettool runs on ${go.GOHOSTOS}/${go.GOHOSTARCH}, and building one needs Go ${needed}, not ${go.GOVERSION}. Set GOTOOLCHAIN=auto so that Go can fetch it, or install it.`,
  );
}
