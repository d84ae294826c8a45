import type { Diagnostic, Edit } from "../core/model.ts";
import type { SourceText } from "../core/source-text.ts";

/** Go's comments and quoted text. Only raw strings and block comments can span lines. */
const OPAQUE = /\/\/[^\n]*|\/\*[\s\S]*?\*\/|`[^`]*`|"(?:\\.|[^"\\\n])*"|'(?:\\.|[^'\\\n])*'/g;

/** The edit that silences a finding, with a comment on a line of its own. Nothing where that line would be in a string. */
export function ignoreComment(
  source: SourceText,
  { check, file, line }: Diagnostic,
  why = "TODO: say why",
): Edit | undefined {
  const { start, end } = source.bounds(line);
  for (const { index, 0: text } of source.bytes.toString("latin1").matchAll(OPAQUE)) {
    if (index < start && start < index + text.length) return undefined;
  }
  const indent = /^[ \t]*/.exec(source.line(line))?.[0];
  const lineEnd = source.bytes.toString("latin1", end, end + 1) === "\r" ? "\r\n" : "\n";
  const text = `${indent}//govet-defer:ignore ${check} ${why}${lineEnd}`;
  return { file, start, end: start, text };
}
