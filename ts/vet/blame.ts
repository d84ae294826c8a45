import path from "node:path";
import type { Problem } from "../core/model.ts";
import { type Graph, hasTestFiles, type Package } from "../workspace/index.ts";
import type { Failure } from "./failures.ts";

/** Why go vet cannot load a package with its tests. */
export function loadProblemsOf({ importPath: p }: Package, graph: Graph): Problem[] {
  const ids = [p, `${p} [${p}.test]`, `${p}_test [${p}.test]`, `${p}.test`];
  return ids.map((id) => graph.get(id)?.problems ?? []).find((problems) => problems.length > 0) ?? [];
}

/** Returns a function that tells which files of a package a failure keeps from being checked. */
export function blamer(graph: Graph): (failure: Failure) => (pkg: Package) => string[] {
  const importers = new Map<string, string[]>([...graph.keys()].map((id) => [id, []]));
  for (const [id, { Imports = [] }] of graph) for (const imported of Imports) importers.get(imported)?.push(id);

  return (failure) => {
    const failed = new Set(holders(graph, failure));
    for (const id of failed) for (const importer of importers.get(id) ?? []) failed.add(importer);
    return ({ importPath: p, files, externalTests, tested }) => {
      const ownFailed = failed.has(tested ? `${p} [${p}.test]` : p);
      const externalFailed = failed.has(`${p}_test [${p}.test]`);
      return files.filter((file) => (externalTests.includes(file) ? externalFailed : ownFailed));
    };
  };
}

/** The IDs of the packages and variants that have the fault in them. */
function holders(graph: Graph, { importPath, problem: { file } }: Failure): string[] {
  const named = [...graph.values()].filter(({ ImportPath }) => ImportPath.split(" ")[0] === importPath);
  // The external test of "p" has the same path as a package in the folder "p_test".
  const inFolder = named.filter(({ Dir }) => file !== undefined && Dir === path.dirname(file));
  const ids = (inFolder.length > 0 ? inFolder : named).map(({ ImportPath }) => ImportPath);
  // A test file is in no variant that others import.
  return file?.endsWith("_test.go") ? ids.filter(hasTestFiles) : ids;
}
