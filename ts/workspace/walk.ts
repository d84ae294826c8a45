import fs from "node:fs";
import path from "node:path";
import { describeSystemError } from "../core/error.ts";
import type { VetProblem } from "./problems.ts";

/** A folder that holds Go files. */
export interface GoFolder {
  dir: string;
  /** The folder of its go.mod. */
  module?: string;
  /** The names of its Go files, whatever their build constraints. */
  names: string[];
}

export const isHidden = (name: string) => name.startsWith(".") || name.startsWith("_");

/** Whether Go leaves a folder of this name out of `./...`, or it is npm's. */
export const isSkippedFolder = (name: string) =>
  isHidden(name) || name === "vendor" || name === "testdata" || name === "node_modules";

export const foldersBetween = (base: string, dir: string) =>
  path
    .relative(base, dir)
    .split(path.sep)
    .filter((name) => name !== "" && name !== "..");

export function goFilesIn(dir: string, entries = fs.readdirSync(dir, { withFileTypes: true })): string[] {
  return entries
    .filter((entry) => entry.name.endsWith(".go") && !isHidden(entry.name) && !leadsToFolder(dir, entry))
    .map((entry) => entry.name)
    .sort();
}

function leadsToFolder(dir: string, entry: fs.Dirent): boolean {
  if (!entry.isSymbolicLink()) return entry.isDirectory();
  try {
    return fs.statSync(path.join(dir, entry.name)).isDirectory();
  } catch {
    // Go reports the broken link.
    return false;
  }
}

/** The folders with Go files at and below `root`, which lies in `module`. Like Go, it follows no symlink. */
export function walk(root: string, module: string | undefined, problems: VetProblem[]): GoFolder[] {
  const found: GoFolder[] = [];
  const visit = (dir: string, outerModule: string | undefined) => {
    let entries: fs.Dirent[];
    try {
      entries = fs.readdirSync(dir, { withFileTypes: true });
    } catch (error) {
      problems.push({ message: `cannot read this folder: ${describeSystemError(error)}`, file: dir, costs: [dir] });
      return;
    }
    const module = entries.some((entry) => entry.name === "go.mod" && !entry.isDirectory()) ? dir : outerModule;
    const names = goFilesIn(dir, entries);
    if (names.length > 0) found.push({ dir, module, names });
    for (const entry of entries) {
      if (entry.isDirectory() && !isSkippedFolder(entry.name)) visit(path.join(dir, entry.name), module);
    }
  };
  visit(root, module);
  return found;
}
