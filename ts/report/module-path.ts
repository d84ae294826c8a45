import fs from "node:fs";
import path from "node:path";

/** Gives a file in Go's module cache as `module@version/file.go`, and any other path as it is. */
export function shortPath(dir: string, file: string): string {
  return (/@v\d/.test(file) && inModuleCache(path.resolve(dir, file))) || file;
}

/** The name of an absolute path within the module cache, if it lies there. */
export function inModuleCache(file: string): string | undefined {
  const steps = file.split(path.sep);
  for (let at = steps.findLastIndex((step) => /@v\d/.test(step)); at > 0; at--) {
    // The top of the cache is the folder that holds Go's downloads.
    if (!fs.existsSync([...steps.slice(0, at), "cache", "download"].join(path.sep))) continue;
    const inside = steps.slice(at).join("/");
    // Go writes a capital letter in a module's path and version as "!" and the small one.
    return inside.replace(/^.*?@[^/]*/, (module) => module.replace(/!([a-z])/g, (_, letter) => letter.toUpperCase()));
  }
  return undefined;
}
