import type { Range } from "./plan.ts";

export interface TextEdit extends Range {
  text: string;
}

export const inOrder = (a: Range, b: Range): number => a.start - b.start || a.end - b.end;

/** The edits must be in order, and must not overlap. */
export function applyEdits(source: Buffer, edits: readonly TextEdit[]): Buffer {
  const parts: Buffer[] = [];
  let copied = 0;
  for (const { start, end, text } of edits) {
    parts.push(source.subarray(copied, start), Buffer.from(text));
    copied = end;
  }
  return Buffer.concat([...parts, source.subarray(copied)]);
}

/** Where the text of each edit lies once all are applied. */
export function editedRanges(edits: readonly TextEdit[]): Range[] {
  let shift = 0;
  return edits.map(({ start, end, text }) => {
    const range = { start: start + shift, end: start + shift + Buffer.byteLength(text) };
    shift = range.end - end;
    return range;
  });
}

/** Maps offsets of the edited text back. One inside an edit's text goes to the start of what that replaced. */
export function traceBack(edits: readonly TextEdit[]): (offset: number) => number {
  const ranges = editedRanges(edits);
  return (offset) => {
    const index = firstIndex(ranges, ({ start }) => start > offset) - 1;
    const [edit, range] = [edits[index], ranges[index]];
    if (!edit || !range) return offset;
    return offset < range.end ? edit.start : edit.end + offset - range.end;
  };
}

/** The edits of several fixes for one file, in order. An edit that two fixes both make stands once. */
export class EditSet {
  readonly edits: TextEdit[] = [];

  /** Adds all the edits of a fix or, if one overlaps another fix's, none. */
  add(edits: readonly TextEdit[]): boolean {
    const fresh = edits.filter((edit) => !this.#has(edit));
    if (fresh.some((edit) => this.#overlaps(edit))) return false;
    // From the last, so that insertions of one fix at one offset keep their order.
    for (const edit of fresh.toReversed()) this.edits.splice(this.#slot(edit), 0, edit);
    return true;
  }

  #slot(edit: TextEdit): number {
    return firstIndex(this.edits, (other) => inOrder(other, edit) >= 0);
  }

  #has(edit: TextEdit): boolean {
    const other = this.edits[this.#slot(edit)];
    return other !== undefined && inOrder(other, edit) === 0 && other.text === edit.text;
  }

  #overlaps(edit: TextEdit): boolean {
    const slot = this.#slot(edit);
    const [before, after] = [this.edits[slot - 1], this.edits[slot]];
    if (before && before.end > edit.start) return true;
    return after !== undefined && (after.start < edit.end || inOrder(after, edit) === 0);
  }
}

/** A binary search, for a test that fails for some items and holds for all after them. */
export function firstIndex<T>(items: readonly T[], holds: (item: T) => boolean): number {
  let [low, high] = [0, items.length];
  while (low < high) {
    const middle = (low + high) >>> 1;
    if (holds(items[middle] as T)) high = middle;
    else low = middle + 1;
  }
  return low;
}
