import type { Diagnostic, Related } from "../core/model.ts";
import type { SourceText } from "../core/source-text.ts";
import { excerpt, widthOf } from "./excerpt.ts";
import type { FormatContext } from "./format.ts";
import { shortPath } from "./module-path.ts";
import { location, printable } from "./wording.ts";
import { wrap } from "./wrap.ts";

type Paint = (text: string) => string;

export interface Palette {
  accent: Paint;
  related: Paint;
  gutter: Paint;
}

interface Mark {
  place: Related;
  stroke: string;
  label: string;
  paint: Paint;
}

/** Up to this many lines between two marked ones are shown, since a gap would save little. */
const BRIDGED_LINES = 2;

/** The width of code frames in a file or a CI log. */
const DEFAULT_COLUMNS = 160;

/** The code of a finding with its places underlined: first its own file, then each other one under its name. */
export function codeFrame(
  diagnostic: Diagnostic,
  { dir, sources, columns }: FormatContext,
  palette: Palette,
): string[] {
  const marks: Mark[] = [
    { place: diagnostic, stroke: "^", label: "", paint: palette.accent },
    ...diagnostic.related.map((place) => ({
      place,
      stroke: "─",
      label: printable(place.message),
      paint: palette.related,
    })),
  ];
  const digits = Math.max(2, ...marks.map(({ place }) => String(place.line).length));
  const layout = {
    room: Math.max((columns === Infinity ? DEFAULT_COLUMNS : columns) - digits - "   │ ".length, 20),
    row: (number: number | string, text: string, rule = "│") =>
      `  ${palette.gutter(`${String(number).padStart(digits)} ${rule}`)} ${text}`.trimEnd(),
  };

  return [...new Set(marks.map(({ place }) => place.file))].flatMap((file) => {
    const own = marks.filter(({ place }) => place.file === file);
    own.sort((a, b) => a.place.line - b.place.line || a.place.column - b.place.column);
    const heading =
      file === diagnostic.file
        ? []
        : own.slice(0, 1).map(({ place }) => `  ${location({ ...place, file: shortPath(dir, file) })}`);
    return [...heading, ...markedLines(own, sources(file), layout)];
  });
}

interface Layout {
  room: number;
  row(number: number | string, text: string, rule?: string): string;
}

function* markedLines(marks: Mark[], source: SourceText, { room, row }: Layout): Iterable<string> {
  let shown: { line: number; text: string } | undefined;
  for (const { place, stroke, label, paint } of marks) {
    const { line } = place;
    if (shown && line - shown.line - 1 > BRIDGED_LINES) {
      yield row("", "", "┆");
    } else {
      for (let between = (shown?.line ?? line) + 1; between < line; between++) {
        yield row(between, excerpt(source, { line: between, column: 1, endLine: between, endColumn: 1 }, room).text);
      }
    }
    const { text, indent, width } = excerpt(source, place, room);
    // A line that is too long is shown again for a mark in another part of it.
    if (shown?.line !== line || shown.text !== text) yield row(line, text);
    shown = { line, text };

    const underline = stroke.repeat(width);
    if (indent + width + 1 + widthOf(label) <= room || label === "") {
      yield row("", " ".repeat(indent) + paint(`${underline} ${label}`.trimEnd()));
    } else {
      yield row("", " ".repeat(indent) + paint(underline));
      const margin = " ".repeat(Math.max(0, Math.min(indent, room - widthOf(label))));
      for (const part of wrap(label, room, "", widthOf)) yield row("", margin + paint(part));
    }
  }
}
