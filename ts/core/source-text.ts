import { isAscii } from "node:buffer";
import { readFileSync } from "node:fs";
import path from "node:path";
import type { Span } from "./model.ts";

const BOM = Buffer.from("\uFEFF");
const LF = 10;
const CR = 13;

/** A file's bytes, addressed as Go addresses them: by line and byte column, from 1. */
export class SourceText {
  readonly bytes: Buffer;
  readonly #lineStarts = [0];
  readonly #ascii: boolean;

  constructor(bytes: Buffer) {
    this.bytes = bytes;
    this.#ascii = isAscii(bytes);
    for (let at = bytes.indexOf(LF); at >= 0; at = bytes.indexOf(LF, at + 1)) this.#lineStarts.push(at + 1);
  }

  /** The offsets between which a line's text lies: without its line end, or the byte-order mark that Go counts. */
  bounds(line: number): { start: number; end: number } {
    let start = this.#lineStarts[line - 1] ?? this.bytes.length;
    let end = (this.#lineStarts[line] ?? this.bytes.length + 1) - 1;
    if (line === 1 && this.bytes.subarray(0, BOM.length).equals(BOM)) start = BOM.length;
    if (end > start && this.bytes[end - 1] === CR) end--;
    return { start, end };
  }

  line(line: number): string {
    const { start, end } = this.bounds(line);
    return this.bytes.toString("utf8", start, end);
  }

  offset(line: number, column: number): number {
    return (this.#lineStarts[line - 1] ?? this.bytes.length) + column - 1;
  }

  span(start: number, end: number): Span {
    const last = this.place(end);
    return { ...this.place(start), endLine: last.line, endColumn: last.column };
  }

  place(offset: number): { line: number; column: number } {
    let [low, high] = [0, this.#lineStarts.length];
    while (high - low > 1) {
      const middle = (low + high) >>> 1;
      if ((this.#lineStarts[middle] ?? 0) <= offset) low = middle;
      else high = middle;
    }
    return { line: low + 1, column: offset - (this.#lineStarts[low] ?? 0) + 1 };
  }

  /** The column as SARIF and editors count it: in UTF-16 units, from 1. */
  utf16Column(line: number, column: number): number {
    if (this.#ascii) return column;
    return this.bytes.toString("utf8", this.bounds(line).start, this.offset(line, column)).length + 1;
  }
}

export type Sources = (file: string) => SourceText;

/** Reads each file once. One that cannot be read counts as empty, since its findings must still be shown. */
export function sourcesIn(dir: string, overlay?: ReadonlyMap<string, Uint8Array>): Sources {
  const read = new Map<string, SourceText>();
  return (file) => {
    let source = read.get(file);
    if (!source) {
      const absolute = path.resolve(dir, file);
      const given = overlay?.get(absolute);
      source = new SourceText(given ? Buffer.from(given) : readOrEmpty(absolute));
      read.set(file, source);
    }
    return source;
  };
}

function readOrEmpty(file: string): Buffer {
  try {
    return readFileSync(file);
  } catch {
    return Buffer.alloc(0);
  }
}
