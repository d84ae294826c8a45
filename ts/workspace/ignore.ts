import fs from "node:fs";
import path from "node:path";
import { spawnGo } from "../toolchain/go.ts";
import { isInside } from "./paths.ts";
import type { GoFolder } from "./walk.ts";

/** Leaves out the folders that an `ignore` directive of go.mod hides from `./...`, unless `root` is hidden itself. */
export async function withoutIgnored(folders: GoFolder[], root: string, signal?: AbortSignal): Promise<GoFolder[]> {
  let kept = folders;
  for (const module of new Set(folders.map((folder) => folder.module))) {
    if (module === undefined) continue;
    for (const pattern of await ignorePatterns(module, signal)) {
      const hides = (dir: string) => isInside(dir, module) && matches(pattern, path.relative(module, dir));
      if (!hides(root)) kept = kept.filter((folder) => !hides(folder.dir));
    }
  }
  return kept;
}

function matches(pattern: string, relative: string): boolean {
  const dir = `/${relative.split(path.sep).join("/")}/`;
  const name = path.posix.join("/", pattern, "/");
  return pattern.startsWith("./") ? dir.startsWith(name) : dir.includes(name);
}

/** A go.mod that cannot be read has none here; loading its packages reports why. */
async function ignorePatterns(module: string, signal?: AbortSignal): Promise<string[]> {
  const text = await fs.promises.readFile(path.join(module, "go.mod"), "utf8").catch(() => "");
  if (!/^\s*ignore\b/m.test(text)) return [];
  const { ok, stdout } = await spawnGo(["mod", "edit", "-json"], { cwd: module, env: { GOWORK: "off" }, signal });
  const goMod: { Ignore?: { Path: string }[] | null } = ok ? JSON.parse(stdout) : {};
  return goMod.Ignore?.map((ignore) => ignore.Path) ?? [];
}
