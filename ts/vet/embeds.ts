// Go refuses a package whose go:embed pattern matches nothing, as in a fresh clone whose web pages are not built. No
// check reads an embedded file, so an overlay puts an empty one in its place.
import fs from "node:fs";
import path from "node:path";
import picomatch from "picomatch";
import type { Note } from "../core/model.ts";
import type { Graph, LoadedPackage } from "../workspace/index.ts";
import { isInside } from "../workspace/index.ts";
import { isHidden } from "../workspace/walk.ts";

const MISSING = /^pattern (.+?): (?:no matching files found|cannot embed directory .+: contains no embeddable files)$/;

const WILDCARD = /\*|\?|\[(\^?)\\?(.)[^\]]*\]|\\(.)/g;

/** What the packages of a graph lack. */
export interface MissingEmbeds {
  notes: Note[];
  /** The files that would make every pattern match. */
  placeholders: string[];
  /** The folders in which a new file could make one match. */
  folders: string[];
}

/** Go lets nothing be overlaid in the `moduleCache`, so what is missing there stays an error. */
export function missingEmbeds(graph: Graph, moduleCache: string): MissingEmbeds {
  const missing = new Map<string, Note>();
  for (const { message, file } of [...graph.values()].flatMap(({ problems }) => problems)) {
    const pattern = MISSING.exec(message)?.[1];
    if (pattern === undefined || file === undefined || (moduleCache && isInside(file, moduleCache))) continue;
    const note = `go:embed ${pattern} matches no file, so the package does not build. It was checked all the same`;
    missing.set(`${file} ${pattern}`, { kind: "embed", file, message: note });
  }
  const notes = [...missing.values()];
  const dirs = new Set(notes.map(({ file = "" }) => path.dirname(file)));
  const search = new Search();
  // Go names only the first pattern that fails in a package.
  const wanted = [...graph.values()].flatMap((pkg) =>
    pkg.Dir && dirs.has(pkg.Dir) ? patternsOf(pkg).flatMap((pattern) => search.lacking(pkg.Dir ?? "", pattern)) : [],
  );
  const isFolder = (file: string) => wanted.some((other) => other !== file && isInside(other, file));
  return { notes, placeholders: [...new Set(wanted)].filter((file) => !isFolder(file)), folders: [...search.folders] };
}

const patternsOf = ({ EmbedPatterns = [], TestEmbedPatterns = [], XTestEmbedPatterns = [] }: LoadedPackage) =>
  EmbedPatterns.concat(TestEmbedPatterns, XTestEmbedPatterns);

/** Matches patterns as Go does, and notes the folders whose names it has gone through. */
class Search {
  readonly folders = new Set<string>();

  lacking(dir: string, pattern: string): string[] {
    const all = pattern.startsWith("all:");
    const parts = pattern.slice(all ? "all:".length : 0).split("/");
    // Go reports such a pattern as invalid.
    if (parts.some((part) => ["", ".", ".."].includes(part))) return [];
    const matches = parts.reduce((dirs, part) => dirs.flatMap((each) => this.#match(each, part)), [dir]);
    if (matches.length === 0) return [path.join(dir, ...parts.map(exampleOf))];
    return matches.filter((match) => !this.#hasFile(match, all)).map((folder) => path.join(folder, "placeholder"));
  }

  #match(dir: string, part: string): string[] {
    if (exampleOf(part) === part) return fs.existsSync(path.join(dir, part)) ? [path.join(dir, part)] : [];
    const matches = picomatch(part, { dot: true, nobrace: true, noextglob: true, nonegate: true });
    return (this.#list(dir) ?? []).filter((name) => matches(name)).map((name) => path.join(dir, name));
  }

  #hasFile(file: string, all: boolean): boolean {
    const names = this.#list(file)?.filter((name) => all || !isHidden(name));
    return names?.some((name) => this.#hasFile(path.join(file, name), all)) ?? true;
  }

  /** Gives nothing for what is no folder. */
  #list(dir: string): string[] | undefined {
    try {
      const names = fs.readdirSync(dir);
      this.folders.add(dir);
      return names;
    } catch {
      return undefined;
    }
  }
}

/** A name that one part of a pattern matches. */
const exampleOf = (part: string) =>
  part.replace(WILDCARD, (_, negated, first, escaped) => escaped ?? (first && !negated ? first : "x"));
