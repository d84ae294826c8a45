import picomatch from "picomatch";
import type { Config } from "../config/index.ts";
import { comparable, leavesFolder, relativePath } from "../core/relative-path.ts";

/**
 * Tells whether an absolute path is excluded. As in .gitignore, a glob covers all below a folder that it matches, one
 * without a slash matches at any depth, and a later `!glob` takes files back in.
 */
export function excluder(lists: Config["exclude"]): (file: string) => boolean {
  const compiled = lists.map(({ dir, globs }) => ({ dir, rules: globs.map(compile) }));
  return (file) =>
    compiled.some(({ dir, rules }) => {
      const relative = comparable(relativePath(dir, file));
      // Settings named by --config may lie beside the code, where `**` would not match the leading "..".
      const names = leavesFolder(relative) ? [relative, relative.replace(/^(\.\.\/)+/, "")] : [relative];
      return rules.findLast(({ matches }) => names.some((name) => matches(name)))?.excludes ?? false;
    });
}

function compile(written: string) {
  const excludes = !written.startsWith("!");
  const glob = comparable(written)
    .slice(excludes ? 0 : 1)
    .replace(/\/+$/, "");
  const placed = glob.includes("/") ? glob.replace(/^\.?\//, "") : `**/${glob}`;
  return { excludes, matches: picomatch([placed, `${placed}/**`], { dot: true }) };
}
