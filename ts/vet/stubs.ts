// See go-analyzers/internal/driver: prepare.go, and the packages graph and stub.
import fs from "node:fs";
import path from "node:path";
import { GovetDeferError } from "../core/error.ts";
import { cSettings } from "../toolchain/c-settings.ts";
import { cacheFolder, dropUnused } from "../toolchain/cache.ts";
import { runChild } from "../toolchain/child.ts";
import { splitWords } from "../toolchain/goflags.ts";
import { type Graph, hasTestFiles, isInside, type LoadedPackage, type Package } from "../workspace/index.ts";
import { dependencyRoots, isVendored } from "./inputs.ts";
import type { Job } from "./job.ts";

const MODULE = "govet-defer.stub";

/** A module with one small package for each real one that go vet is to run the vettool on. */
export interface Stubs {
  dir: string;
  /** The stubs of the packages to check, as arguments of go vet. */
  targets: string[];
  /** The import path of each stub to that of the real package. */
  paths: ReadonlyMap<string, string>;
  headers: string[];
}

interface Prepared {
  stubs: Record<string, string>;
  headers: string[];
  unsupported: boolean;
}

/** Learns the dependencies of `packages`, and writes their stubs. Gives nothing if only the go command can build them. */
export async function writeStubs(
  job: Job,
  vettool: string,
  packages: Package[],
  onWork: (importPath: string) => void,
): Promise<Stubs | undefined> {
  const targets = packages.flatMap((pkg) => variantsOf(pkg, job.graph));
  const needed = describeAll(job, targets);
  if (!needed) return undefined;
  const dir = fs.realpathSync.native(fs.mkdtempSync(path.join(job.scratch, "stubs")));
  const toolchain = /^go1\.\d+(\.\d+|rc\d+)$/.test(job.go.GOVERSION) ? `toolchain ${job.go.GOVERSION}\n` : "";
  fs.writeFileSync(path.join(dir, "go.mod"), `module ${MODULE}\ngo 1.21\n${toolchain}`);
  const file = path.join(dir, "graph.json");
  fs.writeFileSync(file, JSON.stringify({ ...surroundingsOf(job), Scratch: dir, Packages: needed }));

  const { stubs, headers, unsupported } = await prepare(job, vettool, file, onWork);
  dropUnused("packages");
  if (unsupported) return undefined;
  return {
    dir,
    targets: targets.map((id) => `./${stubs[id]}`),
    paths: new Map(Object.entries(stubs).map(([id, name]) => [`${MODULE}/${name}`, id.replace(/ \[.*/, "")])),
    headers,
  };
}

async function prepare(
  { call }: Job,
  vettool: string,
  file: string,
  onWork: (path: string) => void,
): Promise<Prepared> {
  const said = { stdout: "", stderr: "" };
  const onLine = (line: string, stream: keyof typeof said) => {
    if (stream === "stderr" && /^\S+$/.test(line)) onWork(line);
    else if (!line.startsWith("cannot learn ")) said[stream] += `${line}\n`;
  };
  const outcome = await runChild(vettool, ["prepare", file], {
    ...call,
    env: { ...call.env, GOGC: undefined },
    onLine,
  });
  if (outcome.ok) return JSON.parse(said.stdout);
  const why = said.stderr.split("\n", 1)[0]?.replace(/^govet-defer-vettool: /, "") || `the vettool ${outcome.ending}`;
  if (why.startsWith("cannot write to the cache")) {
    throw new GovetDeferError("CACHE_UNUSABLE", `${why}. Set GOVET_DEFER_CACHE to a folder that you can write to.`);
  }
  throw new GovetDeferError("GO_FAILED", `cannot read the dependencies: ${why}`);
}

/** What go vet checks for a package: itself with its own tests, and its external tests. */
function variantsOf({ importPath: p, tested }: Package, graph: Graph): string[] {
  const own = tested ? `${p} [${p}.test]` : p;
  const hasFiles = (id: string) => Boolean(graph.get(id)?.GoFiles ?? graph.get(id)?.CgoFiles);
  return [own, `${p}_test [${p}.test]`].filter(hasFiles);
}

function surroundingsOf({ request, go, platform, overlay }: Job) {
  const { CPATH, C_INCLUDE_PATH, SDKROOT } = process.env;
  const { CGO_CFLAGS, CGO_CPPFLAGS, PKG_CONFIG } = cSettings(go);
  return {
    Overlay: overlay?.replace,
    Platform: platform.name,
    Store: cacheFolder("packages"),
    // Whether these exist is checked, even where no code calls them.
    Whole: request.helpers.length > 0,
    C: {
      Cgo: path.join(go.GOTOOLDIR, "cgo"),
      CC: fs.existsSync(go.CC) ? [go.CC] : splitWords(go.CC),
      PkgConfig: splitWords(PKG_CONFIG)[0],
      CPPFlags: splitWords(CGO_CPPFLAGS),
      CFlags: splitWords(CGO_CFLAGS),
      // The tools would inherit the search paths anyway. Named here, they and the version are in the key of cgo's output.
      Env: { CC: go.CC, GOROOT: go.GOROOT, GOVERSION: go.GOVERSION, CPATH, C_INCLUDE_PATH, SDKROOT },
    },
  };
}

/** Describes `targets` and all that they import, unless one of them needs SWIG. */
function describeAll(job: Job, targets: string[]): Record<string, object> | undefined {
  const roots = dependencyRoots(job);
  const asked = new Set(job.packages.map((pkg) => pkg.dir));
  const toolchain = /go1\.\d+(\.\d+)?/.exec(job.go.GOVERSION)?.[0];
  const described: Record<string, object> = Object.create(null);
  const ids = new Set(targets);
  for (const id of ids) {
    const pkg = job.graph.get(id);
    if (!pkg?.Dir || id === "unsafe") continue;
    if (pkg.SwigFiles || pkg.SwigCXXFiles) return undefined;
    const { Dir, Module } = pkg;
    const [importPath = id] = id.split(" [");
    const isDependency = !asked.has(Dir) && (isVendored(Dir, importPath) || roots.some((root) => isInside(Dir, root)));
    // It does not depend on the targets, so that runs of any scope share their results.
    const isChecked = id === importPath ? !pkg.TestGoFiles : hasTestFiles(id);
    const Imports = importsOf(pkg, job.graph);
    for (const imported of Object.values(Imports)) ids.add(imported);
    described[id] = {
      ID: id,
      Name: pkg.Name,
      Dir,
      Module: Module?.Path,
      GoVersion: Module ? `go${Module.GoVersion ?? "1.16"}` : toolchain,
      ModuleSum: isDependency && !isVendored(Dir, importPath) ? (Module?.Replace ?? Module)?.Sum : undefined,
      Imports,
      GoFiles: pkg.GoFiles,
      CgoFiles: pkg.CgoFiles,
      IgnoredFiles: pkg.IgnoredGoFiles,
      CPPFlags: pkg.CgoCPPFLAGS,
      CFlags: pkg.CgoCFLAGS,
      PkgConfig: pkg.CgoPkgConfig,
      Standard: pkg.Standard,
      Dependency: isDependency,
      Report: !isDependency && isChecked,
    };
  }
  return described;
}

/** Each import path of a package's source, cgo's output included, to the package that it names. */
function importsOf({ ImportPath: id, Imports = [], ImportMap = {}, CgoFiles }: LoadedPackage, graph: Graph) {
  const renamed = new Set(Object.values(ImportMap));
  const imports = Imports.filter((imported) => !renamed.has(imported)).map((imported) => [imported, imported]);
  const [importPath = id, variant] = id.split(" [");
  const implied = /^runtime\/(race|msan|asan)$/.test(importPath) ? ["runtime/cgo"] : ["runtime/cgo", "syscall"];
  for (const imported of CgoFiles ? ["unsafe", ...(importPath === "runtime/cgo" ? [] : implied)] : []) {
    imports.push([imported, graph.has(`${imported} [${variant}`) ? `${imported} [${variant}` : imported]);
  }
  return { ...Object.fromEntries(imports), ...ImportMap } as Record<string, string>;
}
