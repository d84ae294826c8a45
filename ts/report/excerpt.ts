import type { Span } from "../core/model.ts";
import type { SourceText } from "../core/source-text.ts";
import unicode from "./unicode.cts";
import { printable } from "./wording.ts";

const TAB = "    ";
const ELLIPSIS = "…";
/** More than any character takes for each column that it fills, so that cutting bytes first loses nothing visible. */
const BYTES_PER_COLUMN = 16;

const isPlain = (text: string) => /^[ -~…]*$/.test(text);

/** The columns that text fills in a terminal. */
export const widthOf = (text: string): number => (isPlain(text) ? text.length : unicode.stringWidth(text));

export interface Excerpt {
  text: string;
  /** The columns before the span, and those that it fills. */
  indent: number;
  width: number;
}

/** The first line of a span, cut down to `room` columns around the span's start. */
export function excerpt(source: SourceText, span: Span, room: number): Excerpt {
  const { start, end } = source.bounds(span.line);
  const clamp = (offset: number) => Math.min(Math.max(offset, start), end);
  const from = clamp(source.offset(span.line, span.column));
  const to = span.endLine > span.line ? end : Math.max(from, clamp(source.offset(span.line, span.endColumn)));

  const reach = room * BYTES_PER_COLUMN;
  const shown = (first: number, last: number) =>
    printable(source.bytes.toString("utf8", first, Math.min(last, first + reach))).replaceAll("\t", TAB);
  const onward = shown(from, end).trimEnd();
  const before = lastColumns(shown(clamp(from - reach), from), Math.max(room - widthOf(onward), room >> 1));
  const indent = widthOf(before);
  const rest = firstColumns(onward, room - indent);
  return { text: before + rest, indent, width: Math.max(1, Math.min(widthOf(shown(from, to)), widthOf(rest))) };
}

function firstColumns(text: string, room: number): string {
  return widthOf(text) <= room ? text : fitting(characters(text), room - 1).join("") + ELLIPSIS;
}

function lastColumns(text: string, room: number): string {
  return widthOf(text) <= room
    ? text
    : ELLIPSIS +
        fitting(characters(text).reverse(), room - 1)
          .reverse()
          .join("");
}

function characters(text: string): string[] {
  return isPlain(text) ? text.split("") : unicode.graphemesOf(text);
}

function fitting(all: string[], room: number): string[] {
  let used = 0;
  const tooMany = all.findIndex((character) => {
    used += widthOf(character);
    return used > room;
  });
  return tooMany < 0 ? all : all.slice(0, tooMany);
}
