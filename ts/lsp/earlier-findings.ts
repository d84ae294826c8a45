// Half-typed code cannot be checked. Its last findings stay in view, and move with their lines.
import { diffLines } from "diff";
import type * as lsp from "vscode-languageserver/node.js";

/** The findings of one file, and the text in which they were found. */
export interface Found {
  text: string;
  diagnostics: lsp.Diagnostic[];
}

/** Beyond so many changed lines it is another text, and comparing takes too long. */
const MOST_EDITS = 2000;

/** Where the findings stand in `text`. Those whose line was deleted are left out. */
export function carriedOver({ text: earlier, diagnostics }: Found, text: string, uri: string): lsp.Diagnostic[] {
  const lines = newLines(earlier, text);
  const moved = ({ start, end }: lsp.Range): lsp.Range | undefined => {
    const [first, last] = [lines.get(start.line), lines.get(end.line)];
    if (first === undefined) return undefined;
    return {
      start: { ...start, line: first },
      end: last === undefined ? { line: first + 1, character: 0 } : { ...end, line: last },
    };
  };
  return diagnostics.flatMap((diagnostic) => {
    const range = moved(diagnostic.range);
    const relatedInformation = diagnostic.relatedInformation?.flatMap(({ message, location }) => {
      const range = location.uri === uri ? moved(location.range) : location.range;
      return range ? { message, location: { ...location, range } } : [];
    });
    return range ? { ...diagnostic, range, relatedInformation } : [];
  });
}

/** From each line of `earlier` to its line in `text`, both from 0. An edited line is the one that replaces it. */
function newLines(earlier: string, text: string): Map<number, number> {
  const lines = new Map<number, number>();
  const changes = diffLines(earlier, text, { ignoreWhitespace: true, maxEditLength: MOST_EDITS }) ?? [];
  let [from, to] = [0, 0];
  changes.forEach(({ added, removed, count }, index) => {
    const next = changes[index + 1];
    const replacing = next?.added ? Math.min(count, next.count) : 0;
    const kept = added ? 0 : removed ? replacing : count;
    for (let offset = 0; offset < kept; offset++) lines.set(from + offset, to + offset);
    if (!added) from += count;
    if (!removed) to += count;
  });
  return lines;
}
