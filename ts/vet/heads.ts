import fs from "node:fs";
import { sha256 } from "../core/checksum.ts";
import { sourcesIn } from "./stamps.ts";

/** A comment, a string, or in group 1 a keyword that no import can follow. */
const TOKEN = /\/\/[^\n]*|\/\*[\s\S]*?\*\/|"[^"\n]*"|`[^`]*`|(\n(?:func|type|var|const)[ (])/g;

/** Describes the files of `folders` and of `overlay` by a text that changes with all that `go list` reads of them. */
export function headsOf(folders: Iterable<string>, overlay: ReadonlyMap<string, Uint8Array> = new Map()): string {
  const onDisk = [...folders].flatMap(sourcesIn).map((file) => headOf(file, read(file)));
  return [...onDisk, ...[...overlay].map(([file, content]) => headOf(file, Buffer.from(content)))].join("\n");
}

function headOf(file: string, content: Buffer): string {
  const text = content.toString("latin1");
  // Go reads on to the end for the tests that a file declares, and for the files that it embeds.
  const isHeadEnough = file.endsWith(".go") && !file.endsWith("_test.go") && !text.includes("go:embed");
  return `${file} ${sha256(content.subarray(0, isHeadEnough ? headLength(text) : undefined))}`;
}

function headLength(text: string): number {
  for (const token of text.matchAll(TOKEN)) if (token[1]) return token.index;
  return text.length;
}

function read(file: string): Buffer {
  try {
    return fs.readFileSync(file);
  } catch {
    // Go cannot read it either, and a listing with an error is not remembered.
    return Buffer.of();
  }
}
