import type { VetRequest } from "../core/request.ts";
import { goOutput } from "../toolchain/go.ts";
import { moduleContext, protectModFiles } from "../toolchain/module-context.ts";
import { withScratch } from "../toolchain/scratch.ts";
import { parseListing } from "./packages.ts";
import { locate } from "./paths.ts";
import { platformsOf, tagsOf } from "./platforms.ts";
import { type GoFolder, goFilesIn, walk } from "./walk.ts";

export interface Match extends GoFolder {
  home: string;
  importPath: string;
}

/** The packages that a Go pattern matches in the request's module or, outside any, in the modules below. */
export async function expandPattern(pattern: string, request: VetRequest): Promise<Match[]> {
  const { dir, module } = locate(request.dir);
  const modules = module ? [module] : [...new Set(walk(dir, undefined, []).flatMap((folder) => folder.module ?? []))];
  const matches = new Map<string, Match>();
  for (const home of modules.length > 0 ? modules : [dir]) {
    const context = await moduleContext(home, request.signal);
    await withScratch(async (scratch) => {
      const flags = [...protectModFiles(context, scratch), `-tags=${tagsOf(context.go, request.tags).join(",")}`];
      for (const platform of platformsOf(context.go, request.platforms)) {
        const output = await goOutput(
          ["list", "-e", "-find", "-buildvcs=false", "-json=Dir,ImportPath,Module", ...flags, "--", pattern],
          { cwd: module ? dir : home, env: { ...context.env, ...platform.env }, signal: request.signal },
        );
        for (const { Dir, ImportPath, Module } of parseListing(output)) {
          // Of several modules that can see a package, its own is the one to check it in.
          if (!Dir || (matches.has(Dir) && !Module?.Main)) continue;
          matches.set(Dir, { dir: Dir, names: goFilesIn(Dir), home, importPath: ImportPath });
        }
      }
    });
  }
  return [...matches.values()];
}
