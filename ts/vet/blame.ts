import type { Problem } from "../core/model.ts";
import type { Graph, Package } from "../workspace/index.ts";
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
    const failed = new Set([...graph.keys()].filter((id) => holds(id, failure)));
    for (const id of failed) for (const importer of importers.get(id) ?? []) failed.add(importer);
    return ({ importPath: p, files, externalTests, tested }) => {
      const ownFailed = failed.has(tested ? `${p} [${p}.test]` : p);
      const externalFailed = failed.has(`${p}_test [${p}.test]`);
      return files.filter((file) => (externalTests.includes(file) ? externalFailed : ownFailed));
    };
  };
}

/** Whether the package or variant `id` has the fault in it. One in a test file is in no variant that others import. */
function holds(id: string, { importPath, problem }: Failure): boolean {
  const [name, variant] = id.split(" ");
  if (name !== importPath) return false;
  return !problem.file?.endsWith("_test.go") || variant === `[${name?.replace(/_test$/, "")}.test]`;
}
