import os from "node:os";
import path from "node:path";
import type { VetRequest } from "../core/request.ts";
import { mapLimited } from "../toolchain/concurrency.ts";
import { isGoFailure } from "../toolchain/go.ts";
import { type ModuleContext, moduleContext } from "../toolchain/module-context.ts";
import type { Folder } from "./packages.ts";
import { pathsAsReached } from "./paths.ts";
import type { VetProblem } from "./problems.ts";
import { moduleProblem } from "./problems.ts";
import { resolveTargets, type Selection } from "./targets.ts";

/** What one `go` command can load together: a module, the modules of a go.work, or code outside any module. */
export interface Build {
  context: ModuleContext;
  folders: Folder[];
}

export interface Workspace {
  builds: Build[];
  problems: VetProblem[];
  /** Turns a path of Go's into the one by which the user reaches it. */
  asReached: (file: string) => string;
}

/** Finds the request's share of the code, and how Go must be run on it. */
export async function findWorkspace(request: VetRequest): Promise<Workspace> {
  const { selections, places, problems } = await resolveTargets(request);
  const share = shardOf(withTestsIf(request.tests, merge(selections)), request.shard);
  const homes = [...new Set(share.map((selection) => selection.home))];
  const contexts = new Map(
    await mapLimited(homes, os.availableParallelism(), async (home) => {
      try {
        return [home, await moduleContext(home, request.signal)] as const;
      } catch (error) {
        if (!isGoFailure(error)) throw error;
        const costs = share.filter((selection) => selection.home === home).flatMap(wantedPaths);
        problems.push(moduleProblem(error.message, home, costs));
        return [home, undefined] as const;
      }
    }),
  );

  const builds = new Map<string, Build>();
  for (const selection of share) {
    const context = contexts.get(selection.home);
    if (!context) continue;
    const key = selection.kind === "package" ? JSON.stringify([context.cwd, context.env]) : keyOf(selection);
    // Only without modules does Go take a folder that has no go.mod as a package.
    const env = selection.kind === "loose folder" ? { ...context.env, GO111MODULE: "off" } : context.env;
    const build = builds.get(key) ?? { context: { ...context, env }, folders: [] };
    const { dir, names, wanted } = selection;
    build.folders.push({ dir, argument: argumentFor(selection, context.cwd), names, wanted: new Set(wanted) });
    builds.set(key, build);
  }
  return { builds: [...builds.values()], problems, asReached: pathsAsReached(request.dir, places) };
}

const wantedPaths = ({ dir, wanted }: Selection) => wanted.map((name) => path.join(dir, name));

const keyOf = ({ kind, dir, names }: Selection) => (kind === "loose file" ? path.join(dir, ...names) : dir);

/** One selection for each package, in an order that is the same on every machine. */
function merge(selections: Selection[]): Selection[] {
  const merged = new Map<string, Selection>();
  for (const selection of selections) {
    const key = keyOf(selection).split(path.sep).join("/");
    const earlier = merged.get(key);
    const wanted = earlier ? [...new Set([...earlier.wanted, ...selection.wanted])] : selection.wanted;
    merged.set(key, { ...(earlier ?? selection), wanted });
  }
  return [...merged].sort(([a], [b]) => (a < b ? -1 : 1)).map(([, selection]) => selection);
}

function withTestsIf(tests: boolean, selections: Selection[]): Selection[] {
  if (tests) return selections;
  return selections
    .map((selection) => ({ ...selection, wanted: selection.wanted.filter((name) => !name.endsWith("_test.go")) }))
    .filter((selection) => selection.wanted.length > 0);
}

/** A shard is a run of neighbours, since these share most of their dependencies. */
function shardOf(selections: Selection[], shard: VetRequest["shard"]): Selection[] {
  if (!shard) return selections;
  const boundary = (index: number) => Math.ceil((selections.length * index) / shard.count);
  return selections.slice(boundary(shard.index - 1), boundary(shard.index));
}

function argumentFor(selection: Selection, cwd: string): string {
  if (selection.importPath !== undefined) return selection.importPath;
  const relative = path.relative(cwd, keyOf(selection));
  if (path.isAbsolute(relative)) return relative;
  return relative === "" ? "." : `./${relative.split(path.sep).join("/")}`.replace(/^\.\/(?=\.\.(\/|$))/, "");
}
