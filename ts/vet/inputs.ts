import fs from "node:fs";
import path from "node:path";
import { isInside } from "../workspace/index.ts";
import type { Job } from "./job.ts";
import type { Inputs } from "./stamps.ts";

/** The folders of the dependencies that Go manages, unless they hold a target. */
export function dependencyRoots({ go, packages }: Job): string[] {
  const roots = [path.join(go.GOROOT, "src"), go.GOMODCACHE].filter((root) => root !== "");
  return roots.filter((root) => !packages.some((pkg) => isInside(pkg.dir, root)));
}

/** Of GOROOT and the module cache, which never change, it has only what shows that they are still there. */
export function inputsOf(job: Job, headers: string[]): Inputs {
  const roots = dependencyRoots(job);
  const folders = new Set(job.excluded.map((file) => path.dirname(file)));
  const files = new Set([...headers, ...replacementsIn(job.call.cwd)]);
  for (const { Dir, Module, EmbedFiles = [], TestEmbedFiles = [], XTestEmbedFiles = [] } of job.graph.values()) {
    if (!Dir) continue;
    if (roots.some((root) => isInside(Dir, root))) {
      files.add(Module?.Dir ?? job.go.GOROOT);
      continue;
    }
    folders.add(Dir);
    if (Module?.Main && Module.Dir && !files.has(path.join(Module.Dir, "go.mod"))) {
      for (const file of [path.join(Module.Dir, "go.mod"), ...replacementsIn(Module.Dir)]) files.add(file);
    }
    // The folders on the way to an embedded file count too: a go.mod that comes into one puts it out of reach.
    for (let name of [...EmbedFiles, ...TestEmbedFiles, ...XTestEmbedFiles]) {
      for (; name !== "."; name = path.dirname(name)) files.add(path.join(Dir, name));
    }
  }
  return { folders: [...folders], files: [...files] };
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
