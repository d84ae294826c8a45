import { readdir, readFile } from "node:fs/promises";
import path from "node:path";
import { GovetDeferError } from "../core/error.ts";
import { goSourcesDir } from "../toolchain/layout.ts";
import { GoSource } from "./gosource/index.ts";

const KEYWORDS = `break case chan const continue default defer else fallthrough for func go goto if import interface
  map package range return select struct switch type var`.split(/\s+/);

/** The files of go-analyzers/errdefer, by their paths in `folder`, as a package that is named after it. */
export async function helperSources(folder: string, dir: string): Promise<Map<string, string>> {
  const name = packageName(folder);
  const model = path.join(goSourcesDir, "errdefer");
  const own = (await readdir(model)).filter((file) => file.endsWith(".go"));
  await refuseOtherPackage(folder, name, own, dir);
  const lacksAny = await predatesGenerics(folder);

  const sources = new Map<string, string>();
  for (const file of own) {
    const text = (await readFile(path.join(model, file), "utf8")).replaceAll("errdefer", name);
    sources.set(path.join(folder, file), lacksAny ? text.replace(/(?<=\.\.\.|\[\])any\b/g, "interface{}") : text);
  }
  return sources;
}

function packageName(folder: string): string {
  const name = path
    .basename(folder)
    .toLowerCase()
    .replace(/[^\p{L}\p{Nd}_]/gu, "");
  if (/^\p{L}/u.test(name) && ![...KEYWORDS, "main", "init"].includes(name)) return name;
  throw new GovetDeferError(
    "INVALID_OPTION",
    `"${path.basename(folder)}" cannot name a Go package that others import. Choose a folder such as internal/errdefer.`,
  );
}

async function refuseOtherPackage(folder: string, name: string, own: string[], dir: string): Promise<void> {
  const present = await readdir(folder).catch(() => []);
  if (present.every((file) => !file.endsWith(".go") || own.includes(file))) return;
  const [packages = {}] = await new GoSource(dir).declarations([folder]);
  const other = Object.keys(packages).find((found) => found !== name && found !== `${name}_test`);
  if (other) {
    throw new GovetDeferError("INVALID_OPTION", `${folder} holds the package ${other}. Choose a folder of its own.`);
  }
}

/** Whether the module around `folder` asks for a Go before 1.18, in which `any` does not compile. */
async function predatesGenerics(folder: string): Promise<boolean> {
  const goMod = await readFile(path.join(folder, "go.mod"), "utf8").catch(() => undefined);
  if (goMod === undefined) return folder !== path.dirname(folder) && predatesGenerics(path.dirname(folder));
  return Number(/^\s*go\s+1\.(\d+)/m.exec(goMod)?.[1] ?? 16) < 18;
}
