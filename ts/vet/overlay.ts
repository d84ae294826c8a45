import fs from "node:fs";
import path from "node:path";
import { describeSystemError, GovetDeferError } from "../core/error.ts";
import type { VetRequest } from "../core/request.ts";
import { type Build, isInside, pathForGo } from "../workspace/index.ts";

export interface Overlay {
  /** The value of Go's -overlay flag. */
  file: string;
  /** What that file holds: each path to that of its replacement, which is empty for a hidden file. */
  replace: Record<string, string>;
  /** The path of each replacement to that of the file which it replaces. */
  originals: ReadonlyMap<string, string>;
}

/**
 * Writes an overlay that holds the one of GOFLAGS and the request's. It hides test files that are not wanted, and has
 * an empty file for each of `placeholders`.
 */
export function writeOverlay(
  request: VetRequest,
  { context, folders }: Build,
  scratch: string,
  placeholders: string[],
): Overlay | undefined {
  const usersFile = context.go.flags.get("overlay");
  if (!usersFile && request.tests && !request.overlay?.size && placeholders.length === 0) return undefined;
  const folder = fs.mkdtempSync(path.join(scratch, "overlay"));
  const replace = new Map(usersFile ? readOverlay(path.resolve(request.dir, usersFile), context.cwd) : []);

  for (const [file, content] of request.overlay ?? []) {
    // The name stays, since cgo names its output after it.
    const copy = path.join(fs.mkdtempSync(folder + path.sep), path.basename(file));
    fs.writeFileSync(copy, content);
    replace.set(pathForGo(file), copy);
  }
  for (const file of placeholders.filter((each) => !replace.get(each))) {
    replace.set(file, path.join(folder, "empty"));
    fs.writeFileSync(path.join(folder, "empty"), "");
  }
  // Go vet has no flag to leave tests out. Hidden, they cannot break a package, and their imports are not loaded.
  for (const { dir, names } of request.tests ? [] : folders) {
    if (context.go.GOMODCACHE && isInside(dir, context.go.GOMODCACHE)) continue;
    for (const name of names) if (name.endsWith("_test.go")) replace.set(path.join(dir, name), "");
  }

  const file = path.join(folder, "overlay.json");
  fs.writeFileSync(file, JSON.stringify({ Replace: Object.fromEntries(replace) }));
  return {
    file,
    replace: Object.fromEntries(replace),
    originals: new Map([...replace].map(([original, copy]) => [copy, original])),
  };
}

function readOverlay(file: string, cwd: string): [string, string][] {
  try {
    const { Replace = {} }: { Replace?: Record<string, string> } = JSON.parse(fs.readFileSync(file, "utf8"));
    return Object.entries(Replace).map(([from, to]) => [path.resolve(cwd, from), to && path.resolve(cwd, to)]);
  } catch (cause) {
    const message = `cannot read ${file}, the -overlay of GOFLAGS: ${describeSystemError(cause)}`;
    throw new GovetDeferError("GO_FAILED", message, { cause });
  }
}
