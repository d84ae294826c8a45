import path from "node:path";
import type { CheckedFile } from "../../vet/types.ts";
import type { CloseHelper, FolderHelpers } from "../gosource/index.ts";
import type { Catalog, GoPackage } from "./catalog.ts";

export interface FoundHelper extends CloseHelper {
  /** Absent for one of the file's own package. */
  home?: GoPackage;
}

const NONE: FolderHelpers = { declared: [], deferred: [] };

/** The close helpers that the file's package defers, and that the file can call on every platform. */
export async function helpersOfPackage(file: CheckedFile, name: string, catalog: Catalog): Promise<FoundHelper[]> {
  const [{ declared, deferred } = NONE] = await catalog.closeHelpersIn([path.dirname(file.path)]);
  const found: FoundHelper[] = declared.filter(
    (helper) =>
      helper.package === name &&
      (helper.everywhere || helper.file === path.basename(file.path)) &&
      deferred.some((call) => call.path === "" && call.name === helper.name),
  );
  for (const importPath of new Set(deferred.map((call) => call.path).filter(Boolean))) {
    const home = await catalog.byPath(importPath, file);
    const [theirs = NONE] = await catalog.closeHelpersIn(home ? [home.dir] : [], "*error");
    for (const helper of theirs.declared) {
      const isDeferred = deferred.some((call) => call.path === importPath && call.name === helper.name);
      if (home && isDeferred && (await isWithinReach(helper, home, file, catalog))) found.push({ ...helper, home });
    }
  }
  return found;
}

/** Those that another package of the module declares, and that some package defers. */
export async function helpersOfModule(file: CheckedFile, catalog: Catalog): Promise<FoundHelper[]> {
  const folders = await catalog.foldersOf(file);
  const dirs = folders.map(({ dir }) => dir);
  const declarations = await catalog.closeHelpersIn(dirs, "*error");
  const found: FoundHelper[] = [];
  for (const [index, { dir, importPath }] of folders.entries()) {
    for (const helper of declarations[index]?.declared ?? []) {
      const home = { name: helper.package, path: importPath, dir };
      if (!(await isWithinReach(helper, home, file, catalog))) continue;
      const isDeferred = (await catalog.closeHelpersIn(dirs, `${helper.name}(`)).some(({ deferred }, user) =>
        deferred.some((call) => call.name === helper.name && (call.path || folders[user]?.importPath) === importPath),
      );
      if (isDeferred) found.push({ ...helper, home });
    }
  }
  return found;
}

async function isWithinReach(helper: CloseHelper, home: GoPackage, file: CheckedFile, catalog: Catalog) {
  return helper.everywhere && /^\p{Lu}/u.test(helper.name) && (await catalog.canImport(home, file));
}
