// Lays a check's page out for a terminal.
import { Lexer, type MarkedToken, type Token, type Tokens } from "marked";
import picocolors from "picocolors";
import { wrap } from "../report/wrap.ts";
import { type Row, table } from "./help.ts";

/** Longer lines are hard to read. */
const WIDEST = 100;
const MARGIN = "  ";

export function forTerminal(markdown: string, columns: number, color: boolean): string {
  const colors = picocolors.createColors(color);

  const inline = (tokens: Token[] = []): string => (tokens as MarkedToken[]).map(span).join("");

  function span(token: MarkedToken): string {
    // Without colours, only its quotes set code apart from the sentence.
    if (token.type === "codespan") return color ? colors.cyan(token.text) : token.raw;
    if (token.type === "strong") return colors.bold(inline(token.tokens));
    if ("tokens" in token && token.tokens) return inline(token.tokens);
    return ("text" in token ? token.text : token.raw).replace(/\n */g, " ");
  }

  const blocks = (tokens: Token[], width: number): string[][] =>
    (tokens as MarkedToken[]).filter(({ type }) => type !== "space").map((token) => block(token, width));

  function block(token: MarkedToken, width: number): string[] {
    switch (token.type) {
      case "code":
        return indent(token.text.replaceAll("\t", "    ").split("\n"), MARGIN);
      case "list":
        return token.items.flatMap((item, index) => {
          const mark = token.ordered ? `${Number(token.start) + index}. ` : "- ";
          const [first, ...rest] = blocks(item.tokens, width - mark.length).flat();
          return [mark + first, ...indent(rest, " ".repeat(mark.length))];
        });
      case "table":
        return table([token.header, ...token.rows].map(row), width).split("\n");
      default:
        return wrap(span(token), width);
    }
  }

  function row(cells: Tokens.TableCell[]): Row {
    const [term = "", ...others] = cells.map(({ tokens }) => inline(tokens));
    return [term, others.join("; ")];
  }

  const width = Math.min(columns, WIDEST);
  const parts = (Lexer.lex(markdown) as MarkedToken[]).flatMap((token) => {
    if (token.type !== "heading") return blocks([token], width - MARGIN.length).map((lines) => indent(lines, MARGIN));
    return [wrap(inline(token.tokens), width).map((line) => colors.bold(line))];
  });
  return `${parts.map((lines) => lines.join("\n")).join("\n\n")}\n`;
}

const indent = (lines: string[], margin: string) => lines.map((line) => line && margin + line);
