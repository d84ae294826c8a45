import { stripVTControlCharacters } from "node:util";

/**
 * Breaks text at spaces into lines of at most `columns`, and starts all but the first with `indent`. A longer word,
 * such as a path, stays whole so that it can be clicked. Colours take no room.
 */
export function wrap(text: string, columns: number, indent = "", widthOf = (plain: string) => plain.length): string[] {
  if (columns === Infinity) return [text];
  const lines: string[] = [];
  let [line, used] = ["", 0];
  for (const [, gap = "", word = ""] of text.matchAll(/( *)([^ ]+)/g)) {
    const width = widthOf(stripVTControlCharacters(word));
    if (line !== "" && used + gap.length + width > columns) {
      lines.push(line);
      [line, used] = [indent + word, indent.length + width];
    } else {
      [line, used] = [line + gap + word, used + gap.length + width];
    }
  }
  return [...lines, line];
}
