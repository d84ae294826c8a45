import type { Fix } from "../../core/model.ts";
import { SourceText } from "../../core/source-text.ts";
import { applyEdits, EditSet, type TextEdit, traceBack } from "../text-edits.ts";
import type { FixRecord } from "./types.ts";

/** A fix that waits to be applied. Its edits are for the file's present content. */
export interface Candidate {
  file: WorkingFile;
  fix: Fix;
  record: FixRecord;
}

/** A file in memory, as it goes through rounds of fixes. */
export class WorkingFile {
  readonly path: string;
  /** As the report names it. */
  readonly name: string;
  /** The other paths under which it was checked. */
  readonly links: string[];
  readonly original: SourceText;
  readonly applied: FixRecord[] = [];
  #current: SourceText;
  readonly #traces: ((offset: number) => number)[] = [];

  constructor(path: string, name: string, content: Buffer, links: string[]) {
    this.links = links;
    this.path = path;
    this.name = name;
    this.original = this.#current = new SourceText(content);
  }

  get content(): Buffer {
    return this.#current.bytes;
  }

  apply(candidates: Candidate[]): void {
    const edits = editsOf(candidates);
    this.#current = new SourceText(applyEdits(this.content, edits));
    this.#traces.unshift(traceBack(edits));
    for (const { record } of candidates) this.applied.push(record);
  }

  /** Where a place in the present content was at first. */
  originalPlace({ line, column }: { line: number; column: number }): { line: number; column: number } {
    const offset = this.#traces.reduce((at, trace) => trace(at), this.#current.offset(line, column));
    return this.original.place(offset);
  }
}

/** The edits of fixes for one file that are known not to overlap. */
export function editsOf(candidates: Candidate[]): TextEdit[] {
  const set = new EditSet();
  for (const { fix } of candidates) set.add(fix.edits);
  return set.edits;
}
