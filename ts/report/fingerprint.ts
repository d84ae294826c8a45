import type { Diagnostic } from "../core/model.ts";
import type { Sources } from "../core/source-text.ts";
import { digest, lineDigest } from "../findings/line-digest.ts";

/** Gives each diagnostic of a report, taken in order, a name that no other has and that outlives moved lines. */
export function fingerprinter(sources: Sources): (diagnostic: Diagnostic, shownPath: string) => string {
  const seen = new Map<string, number>();
  return ({ check, file, line }, shownPath) => {
    const key = [shownPath, check, lineDigest(sources(file), line)].join("\0");
    const earlier = seen.get(key) ?? 0;
    seen.set(key, earlier + 1);
    return digest(key, earlier);
  };
}
