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
}

/** A package, or a variant of one that is built for a test, in the graph of imports. */
export interface LoadedPackage extends Listed {
  /** Why it or a dependency cannot be loaded. */
  problems: Problem[];
}

/** By `ImportPath`, which is "p", "p [p.test]", "p_test [p.test]" or "p.test". */
export type Graph = ReadonlyMap<string, LoadedPackage>;

/** Whether an ID is "p [p.test]" or "p_test [p.test]", and not that of a package which such a one imports. */
export const hasTestFiles = (id: string) => /^(.+?)(_test)? \[\1\.test\]$/.test(id);

interface ListedError {
  Pos?: string;
  Err: string;
  ImportStack?: string[];
}

/** The fields of `go list -json` that are lists of strings. Go looks for embedded files only if it is asked for them. */
const LISTS = [
  "Match",
  "Imports",
  "GoFiles",
  "CgoFiles",
  "TestGoFiles",
  "XTestGoFiles",
  "IgnoredGoFiles",
  "SwigFiles",
  "SwigCXXFiles",
  "EmbedFiles",
  "TestEmbedFiles",
  "XTestEmbedFiles",
  "EmbedPatterns",
  "TestEmbedPatterns",
  "XTestEmbedPatterns",
  "CgoCPPFLAGS",
  "CgoCFLAGS",
  "CgoPkgConfig",
] as const;

/** The fields of `go list -json` that are used here. */
interface Listed extends Partial<Record<(typeof LISTS)[number], string[]>> {
  ImportPath: string;
  Name?: string;
  Dir?: string;
  Standard?: boolean;
  Module?: { Path: string; Dir?: string; Main?: boolean; GoVersion?: string; Sum?: string; Replace?: { Sum?: string } };
  ImportMap?: Record<string, string>;
  Error?: ListedError;
  DepsErrors?: ListedError[];
}

const FIELDS = `ImportPath,Name,Dir,Standard,Module,ImportMap,Error,DepsErrors,${LISTS}`;

/** `go list -json` prints one object after another, each closed on a line of its own. */
export function parseListing(output: string): Listed[] {
  return JSON.parse(`[${output.replace(/^}\r?\n{/gm, "},{")}]`);
}

/** Has Go read the files themselves. It trusts the index in its cache, and would blame the code for a damaged one. */
export function withoutIndex(call: GoCall): GoCall {
  return { ...call, env: { ...call.env, GODEBUG: [process.env.GODEBUG, "goindex=0"].filter(Boolean).join(",") } };
}

/** Loads the packages in `folders` with their tests, and all that these import. */
export async function loadGraph(call: GoCall, folders: Folder[]): Promise<Graph> {
  const listing = new Map<string, Listed>();
  for (const batch of inBatches(folders.map((folder) => folder.argument))) {
    const args = ["list", "-e", ...call.flags, "-deps", "-test", `-json=${FIELDS}`, "--", ...batch];
    for (const listed of parseListing(await goOutput(args, withoutIndex(call)))) {
      if (!listing.get(listed.ImportPath)?.Match) listing.set(listed.ImportPath, listed);
    }
  }
  const dirs = new Map([...listing.values()].flatMap(({ Error: error, Dir }) => (error ? [[error.Err, Dir]] : [])));
  const problemOf = ({ Pos, Err, ImportStack = [] }: ListedError): Problem => {
    const problem = parseProblem(Pos ? `${Pos}: ${Err}` : Err, call.cwd);
    if (problem.file !== undefined) return problem;
    const isCycle = Err.startsWith("import cycle");
    const cycle = ImportStack.slice(ImportStack.indexOf(ImportStack.at(-1) ?? ""));
    return { message: isCycle ? `${Err}: ${cycle.join(" imports ")}` : Err, file: dirs.get(Err) };
  };
  return new Map(
    [...listing].map(([id, listed]) => {
      const errors = [...(listed.Error ? [listed.Error] : []), ...(listed.DepsErrors ?? [])];
      return [id, { ...listed, problems: errors.map(problemOf) }];
    }),
  );
}

/** The packages in `folders`, and the wanted files that build constraints leave out. */
export function packagesIn(graph: Graph, folders: Folder[]): { packages: Package[]; excluded: string[] } {
  const plain = [...graph.values()].filter((listed) => !listed.ImportPath.endsWith("]"));
  const byArgument = new Map<string, Listed>(
    plain.flatMap((listed) => (listed.Match ?? []).map((match) => [match, listed])),
  );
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
    });
  }
  return { packages, excluded };
}

const isBuiltinDoc = (listed: Listed) => listed.Error?.Err.includes('"builtin" is a pseudo-package') ?? false;
