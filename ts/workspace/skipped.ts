// A commit hook names whatever is staged, and must not fail on a Go file that no build uses.
import fs from "node:fs";
import path from "node:path";
import type { Note } from "../core/model.ts";
import type { VetRequest } from "../core/request.ts";
import { withoutIgnored } from "./ignore.ts";
import { locate } from "./paths.ts";
import type { VetProblem } from "./problems.ts";
import { foldersBetween, isHidden, isSkippedFolder, walk } from "./walk.ts";

export const skipNote = (file: string, why: string): Note => ({ kind: "skipped", file, message: `skipped: ${why}` });

/** Takes the files that are never built out of the targets. Naming their folder still checks them. */
export function withoutSkipped({ dir, targets, overlay }: VetRequest): { targets: string[]; notes: Note[] } {
  const isFile = (file: string) => overlay?.has(file) || (fs.existsSync(file) && fs.statSync(file).isFile());
  const files = new Map(
    targets.map((target) => [target, path.resolve(dir, target)] as const).filter(([, file]) => isFile(file)),
  );
  const isStray = (file: string) => !file.endsWith(".go") || foldersBetween(dir, file).some(isSkippedFolder);
  const namesMore = targets.some((target) => !files.has(target) || !isStray(path.resolve(dir, target)));
  const namesGo = namesMore || targets.some((target) => target.endsWith(".go"));

  const notes = new Map<string, Note>();
  const kept = targets.filter((target) => {
    const file = files.get(target);
    if (file === undefined) return true;
    if (!file.endsWith(".go")) return !namesGo;
    // A file in a folder such as _examples is checked where it alone is asked for.
    const folder = foldersBetween(dir, path.dirname(file)).find(
      (name) => isSkippedFolder(name) && (namesMore || !isHidden(name)),
    );
    if (folder) notes.set(file, skipNote(file, `files under ${folder} are checked only if their folder is named`));
    else if (isHidden(path.basename(file)))
      notes.set(file, skipNote(file, 'Go ignores a file whose name starts with "." or "_"'));
    if (folder === "node_modules") notes.set(file, skipNote(file, "files under node_modules are never checked"));
    return !notes.has(file);
  });
  return { targets: kept, notes: [...notes.values()] };
}

/** Turns errors into notes where they concern only named files that a check of the whole folder would pass over. */
export async function excuseStrays(errors: VetProblem[], { dir, targets, signal }: VetRequest) {
  const named = new Set(targets.map((target) => path.resolve(dir, target)));
  const isStray = async (file: string) => {
    if (!named.has(file) || !file.endsWith(".go")) return false;
    if (foldersBetween(dir, file).some(isSkippedFolder)) return true;
    const place = locate(path.dirname(file));
    // Beside modules, a file that is in none is a snippet or a script.
    if (!place.module) return walk(dir, undefined, []).some(({ module }) => module !== undefined);
    return (await withoutIgnored([{ ...place, names: [] }], locate(dir).dir, signal)).length === 0;
  };

  const kept: VetProblem[] = [];
  const notes = new Map<string, Note>();
  for (const error of errors) {
    const { costs = [], message } = error;
    let excused = costs.length > 0;
    for (const file of costs) excused &&= await isStray(file);
    if (!excused) kept.push(error);
    else
      for (const file of costs.filter((each) => !notes.has(each)))
        notes.set(file, skipNote(file, `no build uses it, and it does not compile: ${message}`));
  }
  return { errors: kept, notes: [...notes.values()] };
}
