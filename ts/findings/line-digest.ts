import { createHash } from "node:crypto";
import type { SourceText } from "../source-text.ts";

export function digest(...parts: (string | number)[]): string {
  return createHash("sha256").update(parts.join("\0")).digest("hex").slice(0, 32);
}

const known = new WeakMap<SourceText, string[]>();

/** Identifies a line by its code, so that moving, indenting or saving it on another system changes nothing. */
export function lineDigest(source: SourceText, line: number): string {
  const digests = known.get(source) ?? [];
  known.set(source, digests);
  digests[line] ??= digest(source.line(line).replace(/\s+/g, ""));
  return digests[line];
}
