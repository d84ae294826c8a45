import { readdir } from "node:fs/promises";
import path from "node:path";

/** The file of the helper package, whatever the package is called. */
export const HELPER_FILE = "errdefer.go";

export const HELPER_FUNCTIONS = ["Wrap", "Handlef", "Do", "ExhaustClose"];

export interface GoFolder {
  dir: string;
  importPath: string;
  hasHelperFile: boolean;
}

/** The folders of a module that have Go files. This is far cheaper than listing its packages with Go. */
export async function findGoFolders(dir: string, importPath: string, isModuleRoot = true): Promise<GoFolder[]> {
  const entries = await readdir(dir, { withFileTypes: true }).catch(() => []);
  const has = (file: string) => entries.some(({ name }) => name === file);
  if (!isModuleRoot && has("go.mod")) return [];
  const folders = entries.filter((entry) => entry.isDirectory() && !isSkipped(entry.name));
  const below = await Promise.all(
    folders.map(({ name }) => findGoFolders(path.join(dir, name), `${importPath}/${name}`, false)),
  );
  const own = { dir, importPath, hasHelperFile: has(HELPER_FILE) };
  return [...(entries.some(({ name }) => name.endsWith(".go")) ? [own] : []), ...below.flat()];
}

function isSkipped(name: string): boolean {
  return name.startsWith(".") || name.startsWith("_") || ["vendor", "testdata", "node_modules"].includes(name);
}
