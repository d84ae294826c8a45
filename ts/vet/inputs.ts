import fs from "node:fs";
import path from "node:path";
import { type Graph, isInside } from "../workspace/index.ts";
import type { Job } from "./job.ts";
import type { Inputs } from "./stamps.ts";

/** The folders of the dependencies that Go manages, unless they hold a target. */
export function dependencyRoots({ go, packages }: Job): string[] {
  const roots = [path.join(go.GOROOT, "src"), go.GOMODCACHE].filter((root) => root !== "");
  return roots.filter((root) => !packages.some((pkg) => isInside(pkg.dir, root)));
}

export const isVendored = (dir: string, importPath: string) =>
  dir.endsWith(path.join(path.sep, "vendor", importPath.replace(/^(.*\/)?vendor\//, "")));

/**
 * What Go has read for a job, and what it has looked for and would read if it were there. Of GOROOT and the module
 * cache, which never change, it has only what shows that they are still there.
 */
export function inputsOf(job: Job, headers: string[] = []): Inputs {
  const { cwd, go, members } = job.build.context;
  const roots = dependencyRoots(job);
  const folders = new Set(job.build.folders.map(({ dir }) => dir));
  const files = new Set([...headers, ...job.embeds.folders, go.GOWORK, `${go.GOWORK}.sum`, go.GOENV]);
  for (const name of ["vendor", "vendor/modules.txt"]) files.add(path.join(cwd, name));
  for (const dir of new Set([cwd, ...members])) {
    for (const file of [path.join(dir, "go.mod"), path.join(dir, "go.sum"), ...replacementsIn(dir)]) files.add(file);
  }

  const localModules = new Map<string, string>();
  for (const {
    Dir,
    Module,
    Standard,
    EmbedFiles = [],
    TestEmbedFiles = [],
    XTestEmbedFiles = [],
  } of job.graph.values()) {
    if (!Dir) continue;
    if (roots.some((root) => isInside(Dir, root))) {
      files.add(Module?.Dir ?? go.GOROOT);
      continue;
    }
    folders.add(Dir);
    if (Module?.Dir) {
      localModules.set(Module.Path, Module.Dir);
      // A go.mod that comes into a folder on the way takes the package out of its module.
      for (const dir of upFrom(Dir, Module.Dir)) files.add(path.join(dir, "go.mod"));
    } else if (!Module && !Standard) {
      // Without modules, a vendor folder anywhere above may supply an import.
      for (const dir of upFrom(Dir, path.parse(Dir).root)) files.add(path.join(dir, "vendor"));
    }
    // The folders on the way to an embedded file count too: a go.mod that comes into one puts it out of reach.
    for (let name of [...EmbedFiles, ...TestEmbedFiles, ...XTestEmbedFiles]) {
      for (; name !== "."; name = path.dirname(name)) files.add(path.join(Dir, name));
    }
  }
  for (const folder of rivalsOf(job.graph, localModules)) folders.add(folder);
  return { folders: [...folders], files: [...files] };
}

/** `dir` and the folders above it, as far as `top`. */
function upFrom(dir: string, top: string): string[] {
  if (!isInside(dir, top)) return [];
  return dir === top ? [dir] : [dir, ...upFrom(path.dirname(dir), top)];
}

/** The folders in which a Go file would make an import ambiguous, since another module has that package already. */
function rivalsOf(graph: Graph, modules: ReadonlyMap<string, string>): string[] {
  return [...modules].flatMap(([modulePath, dir]) =>
    [...graph.values()]
      .filter(
        ({ ImportPath, Module }) => Module && Module.Path !== modulePath && ImportPath.startsWith(`${modulePath}/`),
      )
      .map(({ ImportPath }) => path.join(dir, ImportPath.slice(modulePath.length))),
  );
}

/** The go.mod of each folder that replaces a module. It has a say in the versions even if nothing is imported from it. */
function replacementsIn(dir: string): string[] {
  return ["go.mod", "go.work"]
    .map((name) => path.join(dir, name))
    .flatMap((file) =>
      fs.existsSync(file) ? [...fs.readFileSync(file, "utf8").matchAll(/=>\s*(?:"(.+)"|(\S+))/g)] : [],
    )
    .map(([, quoted, plain = ""]) => path.resolve(dir, quoted ?? plain, "go.mod"));
}
