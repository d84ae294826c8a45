import { type ArrayChange, diffArrays } from "diff";
import { firstIndex } from "../text-edits.ts";

export type LineChange = Pick<ArrayChange<string>, "value" | "added" | "removed">;

/** Beyond this many changed lines between two anchors, the stretch is replaced as a whole. */
const MAX_EDITS = 500;

/**
 * Compares two lists of lines. The usual algorithm takes time that grows with the square of the changes, so it is run
 * only between anchors: lines that stand once in each list, in the same order.
 */
export function diffLines(before: string[], after: string[]): LineChange[] {
  const changes: LineChange[] = [];
  let [from, to] = [0, 0];
  for (const [old, fresh] of [...anchors(before, after), [before.length, after.length] as const]) {
    const [removed, added] = [before.slice(from, old), after.slice(to, fresh)];
    changes.push(
      ...(diffArrays(removed, added, { maxEditLength: MAX_EDITS }) ?? [
        { value: removed, added: false, removed: true },
        { value: added, added: true, removed: false },
      ]),
    );
    [from, to] = [old, fresh];
  }
  return changes;
}

type Anchor = readonly [before: number, after: number];

/** The longest run of such lines, by patience sorting. */
function anchors(before: string[], after: string[]): Anchor[] {
  const inAfter = uniqueLines(after);
  interface Link {
    anchor: Anchor;
    previous?: Link;
  }
  const tops: Link[] = [];
  for (const [line, old] of uniqueLines(before)) {
    const fresh = inAfter.get(line) ?? -1;
    if (old < 0 || fresh < 0) continue;
    const pile = firstIndex(tops, ({ anchor }) => anchor[1] > fresh);
    tops[pile] = { anchor: [old, fresh], previous: tops[pile - 1] };
  }
  const found: Anchor[] = [];
  for (let link = tops.at(-1); link; link = link.previous) found.push(link.anchor);
  return found.reverse();
}

/** Each line's index, or -1 for one that stands more than once. */
function uniqueLines(lines: string[]): Map<string, number> {
  const indexes = new Map<string, number>();
  for (const [index, line] of lines.entries()) indexes.set(line, indexes.has(line) ? -1 : index);
  return indexes;
}
