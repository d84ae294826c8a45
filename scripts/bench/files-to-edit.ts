import fs from "node:fs";
import path from "node:path";
import { execa } from "execa";

/**
 * `leaf` is a file of the middle-sized package among those that nothing imports, and `hub` the largest file of the package
 * that most others import. Both are relative to `dir`.
 */
export async function filesToEdit(dir: string): Promise<{ leaf?: string; hub?: string }> {
  const format = '{{.ImportPath}}\t{{.Dir}}\t{{join .GoFiles " "}}\t{{.Imports}}{{.TestImports}}{{.XTestImports}}';
  const { stdout } = await execa("go", ["list", "-f", format, "./..."], { cwd: dir, lines: true });
  const sizeOf = (file: string) => fs.statSync(file).size;
  const packages = stdout.map((line) => {
    const [importPath = "", folder = "", names = "", imports = ""] = line.split("\t");
    const files = (names.match(/\S+/g) ?? []).map((name) => path.join(folder, name));
    const size = files.reduce((sum, file) => sum + sizeOf(file), 0);
    return { importPath, files, size, imports: imports.split(/[[\] ]+/).filter((each) => each !== importPath) };
  });
  const importers = new Map<string, number>();
  for (const imported of packages.flatMap(({ imports }) => [...new Set(imports)])) {
    importers.set(imported, (importers.get(imported) ?? 0) + 1);
  }
  const importersOf = ({ importPath }: { importPath: string }) => importers.get(importPath) ?? 0;

  const withCode = packages.filter(({ size }) => size > 0);
  const leaves = withCode.filter((pkg) => importersOf(pkg) === 0).sort((a, b) => a.size - b.size);
  const [hub] = withCode.toSorted((a, b) => importersOf(b) - importersOf(a));
  const relative = (file?: string) => file && path.relative(fs.realpathSync(dir), fs.realpathSync(file));
  return {
    leaf: relative(leaves[Math.floor(leaves.length / 2)]?.files[0]),
    hub: relative(hub?.files.toSorted((a, b) => sizeOf(b) - sizeOf(a))[0]),
  };
}
