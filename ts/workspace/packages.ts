import path from "node:path";
import type { Problem } from "../core/model.ts";
import type { ChildOptions } from "../toolchain/child.ts";
import { inBatches } from "../toolchain/command-line.ts";
import { goOutput } from "../toolchain/go.ts";
import { parseProblem } from "./problems.ts";

/** A folder to check. */
export interface Folder {
  dir: string;
  /** Its name on the command line of `go`. */
  argument: string;
  /** The names of all its Go files. */
  names: string[];
  /** The names of those to report on. */
  wanted: ReadonlySet<string>;
}

/** The flags and surroundings that every `go` command for one build and platform shares. */
export interface GoCall extends ChildOptions {
  cwd: string;
  flags: string[];
}

/** A package to check, as one platform sees it. */
export interface Package {
  importPath: string;
  dir: string;
  argument: string;
  module?: { dir: string; path: string };
  /** The files to report on, as absolute paths. */
  files: string[];
  /** Those of `files` that make up the external test package. */
  externalTests: string[];
  /** Whether Go checks it together with test files of its own. */
  tested: boolean;
  /** Go has already found that it cannot be loaded. */
  broken: boolean;
}

/** A package, or a variant of one that is built for a test, in the graph of imports. */
export interface LoadedPackage {
  /** As "p", "p [p.test]", "p_test [p.test]" or "p.test". */
  id: string;
  imports: string[];
  /** Why it or a dependency cannot be loaded. */
  problems: Problem[];
}

interface ListedError {
  Pos?: string;
  Err: string;
  ImportStack?: string[];
}

/** The fields of `go list -json` that are used here. */
interface Listed {
  ImportPath: string;
  Dir?: string;
  Match?: string[];
  Standard?: boolean;
  Module?: { Path: string; Dir?: string; Main?: boolean };
  GoFiles?: string[];
  CgoFiles?: string[];
  TestGoFiles?: string[];
  XTestGoFiles?: string[];
  InvalidGoFiles?: string[];
  IgnoredGoFiles?: string[];
  Imports?: string[];
  Stale?: boolean;
  StaleReason?: string;
  Error?: ListedError;
  DepsErrors?: ListedError[];
}

const FILE_FIELDS = "GoFiles,CgoFiles,TestGoFiles,XTestGoFiles,InvalidGoFiles,IgnoredGoFiles";

/** `go list -json` prints one object after another, each closed on a line of its own. */
export function parseListing(output: string): Listed[] {
  return JSON.parse(`[${output.replace(/^}\r?\n{/gm, "},{")}]`);
}

/** Has Go read the files themselves. It trusts the index in its cache, and would blame the code for a damaged one. */
export function withoutIndex(call: GoCall): GoCall {
  return { ...call, env: { ...call.env, GODEBUG: [process.env.GODEBUG, "goindex=0"].filter(Boolean).join(",") } };
}

async function list(indexed: GoCall, flags: string[], args: string[]): Promise<Listed[]> {
  const call = withoutIndex(indexed);
  const listings: Listed[][] = [];
  for (const batch of inBatches(args)) {
    listings.push(parseListing(await goOutput(["list", "-e", ...call.flags, ...flags, "--", ...batch], call)));
  }
  return listings.flat();
}

/** The packages in `folders`, and the wanted files that build constraints leave out. It loads no dependency. */
export async function listPackages(
  call: GoCall,
  folders: Folder[],
): Promise<{ packages: Package[]; excluded: string[] }> {
  const listing = await list(
    call,
    ["-find", `-json=ImportPath,Dir,Match,Standard,Module,Error,${FILE_FIELDS}`],
    folders.map((folder) => folder.argument),
  );
  const byArgument = new Map(listing.flatMap((listed) => (listed.Match ?? []).map((match) => [match, listed])));
  const packages: Package[] = [];
  const excluded: string[] = [];
  for (const folder of folders) {
    const listed = byArgument.get(folder.argument) ?? { ImportPath: folder.argument };
    // These two are documentation of what the compiler provides.
    if (/^(builtin|unsafe)$/.test(listed.Standard ? listed.ImportPath : "") || isBuiltinDoc(listed)) continue;
    const dir = listed.Dir ?? folder.dir;
    const pathsOf = (names: string[]) =>
      names.filter((name) => folder.wanted.has(name)).map((name) => path.join(dir, name));
    const ignored = new Set(listed.IgnoredGoFiles);
    const files = pathsOf(folder.names.filter((name) => !ignored.has(name)));
    excluded.push(...pathsOf([...ignored]));
    if (files.length === 0) continue;
    packages.push({
      importPath: listed.ImportPath,
      dir,
      argument: folder.argument,
      module: listed.Module?.Dir ? { dir: listed.Module.Dir, path: listed.Module.Path } : undefined,
      files,
      externalTests: pathsOf(listed.XTestGoFiles ?? []),
      tested: listed.TestGoFiles !== undefined,
      broken: listed.Error !== undefined,
    });
  }
  return { packages, excluded };
}

const isBuiltinDoc = (listed: Listed) => listed.Error?.Err.includes('"builtin" is a pseudo-package') ?? false;

/** The folders of `packages` and of all that they and their tests import. */
export async function listDependencyFolders(call: GoCall, packages: Package[]): Promise<string[]> {
  const args = packages.map((pkg) => pkg.argument);
  return (await list(call, ["-deps", "-test", "-json=Dir"], args)).flatMap((listed) => listed.Dir ?? []);
}

/** The packages in `folders` and all that they and their tests import, each with whether Go's cache holds it. */
export async function listCompiled(call: GoCall, folders: Folder[]) {
  const args = folders.map((folder) => folder.argument);
  const listing = await list(call, ["-deps", "-test", "-json=ImportPath,GoFiles,CgoFiles,Stale,StaleReason"], args);
  return listing
    .filter((listed) => !listed.ImportPath.endsWith(".test"))
    .map(({ ImportPath: id, GoFiles = [], CgoFiles = [], Stale, StaleReason = "" }) => ({
      id,
      files: GoFiles.length + CgoFiles.length,
      // A program is stale until it is installed.
      compiled: !Stale || StaleReason.includes("available in build cache"),
    }));
}

/** Loads `packages` with their tests and all that these import. */
export async function loadGraph(call: GoCall, packages: Package[]): Promise<Map<string, LoadedPackage>> {
  const listing = await list(
    call,
    // Go looks for embedded files only if it is asked for them.
    ["-deps", "-test", "-json=ImportPath,Dir,Imports,EmbedFiles,TestEmbedFiles,XTestEmbedFiles,Error,DepsErrors"],
    packages.map((pkg) => pkg.argument),
  );
  const dirs = new Map(listing.flatMap((listed) => (listed.Error ? [[listed.Error.Err, listed.Dir]] : [])));
  const problemOf = ({ Pos, Err, ImportStack = [] }: ListedError): Problem => {
    const problem = parseProblem(Pos ? `${Pos}: ${Err}` : Err, call.cwd);
    if (problem.file !== undefined) return problem;
    const isCycle = Err.startsWith("import cycle");
    const cycle = ImportStack.slice(ImportStack.indexOf(ImportStack.at(-1) ?? ""));
    return { message: isCycle ? `${Err}: ${cycle.join(" imports ")}` : Err, file: dirs.get(Err) };
  };
  return new Map(
    listing.map(({ ImportPath: id, Imports = [], Error: own, DepsErrors = [] }) => [
      id,
      { id, imports: Imports, problems: (own ? [own, ...DepsErrors] : DepsErrors).map(problemOf) },
    ]),
  );
}
