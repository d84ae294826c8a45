import fs from "node:fs";
import path from "node:path";
import { describeSystemError, GovetDeferError, systemErrorCode } from "../core/error.ts";
import type { VetRequest } from "../core/request.ts";
import { withoutIgnored } from "./ignore.ts";
import { locate, type Place } from "./paths.ts";
import { expandPattern } from "./patterns.ts";
import type { VetProblem } from "./problems.ts";
import { foldersBetween, type GoFolder, goFilesIn, isHidden, walk } from "./walk.ts";

/** The files of one folder that a target asks for. */
export interface Selection extends GoFolder {
  /** The folder in which `go` resolves it: a module's, or one outside any module. */
  home: string;
  /** How Go is to take it: as a package of `home`'s build, as one outside any module, or as a single file. */
  kind: "package" | "loose folder" | "loose file";
  /** Set for a package that a pattern matched, which may lie outside `home`. */
  importPath?: string;
  wanted: string[];
}

export interface Targets {
  selections: Selection[];
  places: Place[];
  problems: VetProblem[];
}

type Target = { text: string } & ({ kind: "folder" | "file"; path: string } | { kind: "pattern" });

/** Finds the Go files that the request's targets name. Rejects if a target does not exist, or none has Go code. */
export async function resolveTargets(request: VetRequest): Promise<Targets> {
  if (kindOnDisk(request.dir, request.dir) !== "folder") throw notFound(request.dir, "no such folder");
  const texts = request.targets.length > 0 ? [...new Set(request.targets)] : ["."];
  const targets = texts.map((text) => classify(text, request));
  const result: Targets = { selections: [], places: [], problems: [] };
  const empty: Target[] = [];
  for (const target of targets) {
    const selections = await select(target, request, result);
    if (selections.length === 0) empty.push(target);
    result.selections = result.selections.concat(selections);
  }
  const name = (target: Target) => (target.text === "." ? request.dir : target.text);
  if (result.selections.length === 0 && result.problems.length === 0) {
    const names = targets.map(name);
    const more = names.length > 3 ? ` and ${names.length - 3} more` : "";
    throw new GovetDeferError("NO_GO_CODE", `no Go code in ${names.slice(0, 3).join(", ")}${more}${hint(targets)}`);
  }
  for (const target of empty) result.problems.push({ message: `no Go code in ${name(target)}${hint([target])}` });
  return result;
}

const hint = (targets: Target[]) =>
  targets.some(({ text }) => text.includes("node_modules")) ? ": code under node_modules is never checked" : "";

const notFound = (text: string, why: string) => new GovetDeferError("TARGET_NOT_FOUND", `cannot check ${text}: ${why}`);

function kindOnDisk(file: string, text: string): "folder" | "file" | undefined {
  try {
    return fs.statSync(file).isDirectory() ? "folder" : "file";
  } catch (error) {
    if (["ENOENT", "ENOTDIR", "EINVAL"].includes(systemErrorCode(error) ?? "")) return undefined;
    throw notFound(text, describeSystemError(error));
  }
}

function classify(text: string, { dir, overlay }: VetRequest): Target {
  const subtree = /^(.*[\\/])\.\.\.$/.exec(text)?.[1];
  const file = path.resolve(dir, subtree ?? text);
  if (overlay?.has(file)) return { text, kind: "file", path: file };
  // Windows drops the dots at the end of a name, and would take "a..." for "a".
  const isWild = (subtree ?? text).includes("...");
  const kind = text === "" || (isWild && text.endsWith(".")) ? undefined : kindOnDisk(file, text);
  if (kind) return { text, kind, path: file };
  const isPath = /^(\.|-|$)/.test(text) || path.isAbsolute(text) || text.endsWith(".go");
  if (isPath && (!isWild || text.startsWith("-"))) throw notFound(text, "no such file or folder");
  return { text, kind: "pattern" };
}

async function select(target: Target, request: VetRequest, { places, problems }: Targets): Promise<Selection[]> {
  const isNpms = (dir: string) => foldersBetween(request.dir, dir).includes("node_modules");
  if (target.kind === "pattern") {
    const matches = await expandPattern(target.text, request);
    if (matches.length === 0) throw notFound(target.text, "no such file or folder, and no Go package matches it");
    return matches
      .filter((match) => !isNpms(match.dir))
      .map((match) => ({ ...match, kind: "package", wanted: match.names }));
  }
  if (isNpms(target.path)) return [];
  const place = locate(target.kind === "file" ? path.dirname(target.path) : target.path);
  places.push(place);
  if (target.kind === "file") return selectFile(place, path.basename(target.path), request);

  const folders = await withoutIgnored(walk(place.dir, place.module, problems), place.dir, request.signal);
  // Beside modules, Go files outside them are snippets and scripts that no build uses.
  const inModules = folders.filter((folder) => folder.module !== undefined);
  return (inModules.length > 0 ? inModules : folders).map((folder) => ({
    ...folder,
    home: folder.module ?? place.dir,
    kind: folder.module === undefined ? "loose folder" : "package",
    wanted: folder.names,
  }));
}

function selectFile({ reached, dir, module }: Place, name: string, { overlay, alone }: VetRequest): Selection[] {
  // An editor's new file is in the overlay alone.
  const unsaved = [...(overlay?.keys() ?? [])]
    .filter((file) => path.dirname(file) === reached)
    .map((file) => path.basename(file));
  const names = [...new Set([...goFilesIn(dir), ...unsaved.filter((each) => !isHidden(each))])].sort();
  if (!names.includes(name)) return [];
  if (module !== undefined) return [{ dir, module, names, home: module, kind: "package", wanted: [name] }];
  return [
    { dir, names: alone ? [name] : names, home: dir, kind: alone ? "loose file" : "loose folder", wanted: [name] },
  ];
}
