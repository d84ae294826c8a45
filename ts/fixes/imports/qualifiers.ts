import path from "node:path";
import type { CheckedFile } from "../../vet/types.ts";
import type { Editor } from "../editor.ts";
import type { Snippet } from "../gosource/index.ts";
import type { Surround } from "../plan.ts";
import { HELPER_NAMES } from "../presets.ts";
import type { Template } from "../template.ts";
import { applyEdits, inOrder, type TextEdit } from "../text-edits.ts";
import type { Catalog, GoPackage } from "./catalog.ts";

/** Where new code will stand. */
export interface Site {
  editor: Editor;
  file: CheckedFile;
  catalog: Catalog;
  surround: Surround;
}

/** Gives the snippet's code with each package under the name that it has at the site, and imports those that it must. */
export async function qualify({ code, selectors }: Snippet, template: Template, site: Site): Promise<string> {
  const edits: TextEdit[] = [];
  for (const name of new Set(selectors.map(({ qualifier }) => qualifier))) {
    const uses = selectors.filter(({ qualifier }) => qualifier === name);
    const members = uses.map(({ member }) => member);
    const meant = await packageMeant(name, members, template, site);
    if (!meant) continue;
    const text = await referTo(meant, site);
    edits.push(...uses.map(({ offset }) => ({ start: offset, end: offset + Buffer.byteLength(`${name}.`), text })));
  }
  return applyEdits(Buffer.from(code), edits.sort(inOrder)).toString();
}

/** Gives what to write before a member of the package: its name and a dot, or nothing inside the package itself. */
export async function referTo(target: GoPackage, { editor, file, catalog, surround }: Site): Promise<string> {
  if (target.path === file.pkgPath) return "";
  const { imports, locals } = surround;
  const present = Object.keys(imports).find((name) => imports[name] === target.path && !locals.includes(name));
  if (present) return `${present}.`;

  const { variables, others } = await catalog.declaredIn(path.dirname(file.path), surround.package);
  const taken = new Set([...Object.keys(imports), ...locals, ...variables, ...others]);
  const isStandard = !target.path.includes(".") && !target.path.startsWith(`${file.module?.path}/`);
  const alias = isStandard ? `std${target.name}` : `${target.name}pkg`;
  let name = target.name;
  for (let n = 1; taken.has(name); n++) name = n === 1 ? alias : `${alias}${n}`;
  return `${editor.use({ name, path: target.path, missing: true })}.`;
}

/** Nothing where `name` is right as it stands, or is no package that we can find. */
async function packageMeant(
  name: string,
  members: string[],
  template: Template,
  site: Site,
): Promise<GoPackage | undefined> {
  const { file, catalog, surround } = site;
  const isLocal = surround.locals.includes(name);
  if (Object.hasOwn(surround.imports, name)) return importMeant(name, members, isLocal, site);
  // A local's name that the template's text lacks came from the data, as in {{.RecvName}}.log().
  if (isLocal && !template.text.includes(`${name}.`)) return undefined;

  // A template of the team's own may well mean the package's variable, such as a logger.
  const { variables } = await catalog.declaredIn(path.dirname(file.path), surround.package);
  if (!isLocal && !template.preset && variables.includes(name)) return undefined;

  return (
    (await catalog.find("standard", name, members, file)) ??
    (await catalog.find("module", name, members, file)) ??
    (HELPER_NAMES.includes(name) ? await catalog.helperFor(file) : undefined) ??
    (await catalog.find("requirements", name, members, file))
  );
}

/** The file's own import serves, unless a parameter hides it, or it lacks what the standard package of its name has. */
async function importMeant(
  name: string,
  members: string[],
  isHidden: boolean,
  { file, catalog, surround }: Site,
): Promise<GoPackage | undefined> {
  const importPath = surround.imports[name] ?? name;
  if (importPath === name && !isHidden) return undefined;
  const standard = await catalog.find("standard", name, members, file);
  if (!standard && !isHidden) return undefined;
  const imported = await catalog.byPath(importPath, file);
  if (imported && (await catalog.exports(imported, members))) return isHidden ? imported : undefined;
  return standard;
}
