import { sha256 } from "../core/checksum.ts";
import type { SourceText } from "../core/source-text.ts";

export function digest(...parts: (string | number)[]): string {
  return sha256(parts.join("\0")).slice(0, 32);
}

const known = new WeakMap<SourceText, string[]>();

/** Identifies a line by its code, so that moving, indenting or saving it on another system changes nothing. */
export function lineDigest(source: SourceText, line: number): string {
  const digests = known.get(source) ?? [];
  known.set(source, digests);
  digests[line] ??= digest(source.line(line).replace(/\s+/g, ""));
  return digests[line];
}
