import path from "node:path";
import { isGoFailure } from "../../toolchain/go.ts";
import { runGo } from "../../toolchain/index.ts";
import type { CheckedFile } from "../../vet/types.ts";
import type { Comparisons, Declarations, FolderHelpers, GoSource } from "../gosource/index.ts";
import { findGoFolders, type GoFolder, HELPER_FUNCTIONS } from "./helper-package.ts";

export interface GoPackage {
  name: string;
  path: string;
  dir: string;
}

export type Shelf = "standard" | "module" | "requirements";

/** The packages that a fix could import, and what their folders hold. It asks Go only for what it needs, and only once. */
export class Catalog {
  readonly #go: GoSource;
  readonly #signal: AbortSignal | undefined;
  readonly #answers = new Map<string, Promise<unknown>>();

  constructor(go: GoSource, signal?: AbortSignal) {
    this.#go = go;
    this.#signal = signal;
  }

  async declaredIn(dir: string, packageName: string): Promise<Declarations> {
    return (await this.#packagesIn(dir))[packageName] ?? { variables: [], others: [] };
  }

  async exports({ dir, name }: GoPackage, members: string[]): Promise<boolean> {
    const { variables, others } = await this.declaredIn(dir, name);
    return members.every((member) => others.includes(member) || variables.includes(member));
  }

  /** The package of that name on a shelf that has all the members, and that the file may import. */
  async find(shelf: Shelf, name: string, members: string[], file: CheckedFile): Promise<GoPackage | undefined> {
    const named = (await this.#shelf(shelf, file)).filter((candidate) => candidate.name === name);
    return this.#best(named, members, file);
  }

  async byPath(importPath: string, file: CheckedFile): Promise<GoPackage | undefined> {
    return (await this.#list([importPath], file))[0];
  }

  /** The package that `init --helpers` wrote in the file's module. */
  async helperFor(file: CheckedFile): Promise<GoPackage | undefined> {
    const candidates: GoPackage[] = [];
    for (const { dir, importPath } of (await this.foldersOf(file)).filter(({ hasHelperFile }) => hasHelperFile)) {
      for (const name of Object.keys(await this.#packagesIn(dir))) candidates.push({ name, path: importPath, dir });
    }
    return this.#best(candidates, HELPER_FUNCTIONS, file);
  }

  /** The folders of the file's module. */
  async foldersOf({ module }: CheckedFile): Promise<GoFolder[]> {
    return module ? this.once(["folders", module.dir], () => findGoFolders(module.dir, module.path)) : [];
  }

  /** Whether Go's rules let the file import the package, and that makes no cycle, in its tests either. */
  async canImport(target: GoPackage, file: CheckedFile): Promise<boolean> {
    if (target.path === file.pkgPath || !mayImport(file.pkgPath, target)) return false;
    const imports = await this.#run(["list", "-e", "-deps", "-test", "-f={{.ImportPath}}", target.path], file);
    return imports !== "" && !imports.split(/\s/).includes(file.pkgPath);
  }

  /** What the files that hold `text` say about close helpers, for each folder. */
  closeHelpersIn(dirs: string[], text = ""): Promise<FolderHelpers[]> {
    return this.once(["close helpers", text, ...dirs], () => this.#go.closeHelpers(dirs.map((dir) => ({ dir, text }))));
  }

  async comparisonsIn(dir: string): Promise<Comparisons> {
    const [found] = await this.once(["comparisons", dir], () => this.#go.comparisons([dir]));
    return found as Comparisons;
  }

  async #best(candidates: GoPackage[], members: string[], { pkgPath }: CheckedFile): Promise<GoPackage | undefined> {
    const distance = ({ path: importPath }: GoPackage) => path.posix.relative(pkgPath, importPath).split("/").length;
    const nearestFirst = candidates
      .filter((candidate) => mayImport(pkgPath, candidate))
      .sort((a, b) => distance(a) - distance(b) || a.path.length - b.path.length || (a.path < b.path ? -1 : 1));
    for (const candidate of nearestFirst) {
      if (await this.exports(candidate, members)) return candidate;
    }
    return undefined;
  }

  async #shelf(shelf: Shelf, file: CheckedFile): Promise<GoPackage[]> {
    if (shelf === "standard") return this.#list(["std"], file);
    if (!file.module) return [];
    if (shelf === "module") return this.#list(["./..."], file);
    const { Require } = JSON.parse((await this.#run(["mod", "edit", "-json"], file)) || "{}") as {
      Require?: { Path: string }[] | null;
    };
    const patterns = (Require ?? []).map(({ Path }) => `${Path}/...`);
    const packages: GoPackage[] = [];
    // Windows bounds the length of a command line.
    for (let i = 0; i < patterns.length; i += 200)
      packages.push(...(await this.#list(patterns.slice(i, i + 200), file)));
    return packages;
  }

  #list(patterns: string[], file: CheckedFile): Promise<GoPackage[]> {
    return this.once(["list", homeOf(file), ...patterns], async () => {
      const listing = await this.#run(
        ["list", "-e", "-find", "-f={{.Name}}\t{{.ImportPath}}\t{{.Dir}}", ...patterns],
        file,
      );
      return listing.split("\n").flatMap((line) => {
        const [name, importPath, dir] = line.split("\t");
        return name && importPath && dir ? [{ name, path: importPath, dir }] : [];
      });
    });
  }

  /** Where Go fails, a package stays unknown, and the type-check names the fix that needed it. */
  #run(args: string[], file: CheckedFile): Promise<string> {
    return this.once(["run", homeOf(file), ...args], () =>
      runGo(args, { cwd: homeOf(file), signal: this.#signal }).catch((error: unknown) => {
        if (isGoFailure(error)) return "";
        throw error;
      }),
    );
  }

  #packagesIn(dir: string): Promise<Record<string, Declarations>> {
    return this.once(["declarations", dir], async () => (await this.#go.declarations([dir]))[0] ?? {});
  }

  /** Asks each question only once. */
  once<T>(question: string[], ask: () => Promise<T>): Promise<T> {
    const key = question.join("\0");
    if (!this.#answers.has(key)) this.#answers.set(key, ask());
    return this.#answers.get(key) as Promise<T>;
  }
}

const homeOf = (file: CheckedFile): string => file.module?.dir ?? path.dirname(file.path);

function mayImport(importer: string, candidate: GoPackage): boolean {
  const elements = candidate.path.split("/");
  if (candidate.name === "main" || elements.includes("vendor")) return false;
  const internal = elements.lastIndexOf("internal");
  return internal < 0 || (internal > 0 && `${importer}/`.startsWith(`${elements.slice(0, internal).join("/")}/`));
}
