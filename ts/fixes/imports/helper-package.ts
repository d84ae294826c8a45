import { readdir } from "node:fs/promises";
import path from "node:path";

/** The file of the helper package, whatever the package is called. */
export const HELPER_FILE = "errdefer.go";

export const HELPER_FUNCTIONS = ["Wrap", "Handlef", "Do", "ExhaustClose"];

/** The folders of a module that have a file of that name. This is far cheaper than listing its packages with Go. */
export async function findHelperFolders(dir: string, isModuleRoot = true): Promise<string[]> {
  const entries = await readdir(dir, { withFileTypes: true }).catch(() => []);
  const has = (file: string) => entries.some(({ name }) => name === file);
  if (!isModuleRoot && has("go.mod")) return [];
  const folders = entries.filter((entry) => entry.isDirectory() && !isSkipped(entry.name));
  const below = await Promise.all(folders.map(({ name }) => findHelperFolders(path.join(dir, name), false)));
  return [...(has(HELPER_FILE) ? [dir] : []), ...below.flat()];
}

function isSkipped(name: string): boolean {
  return name.startsWith(".") || name.startsWith("_") || ["vendor", "testdata", "node_modules"].includes(name);
}
