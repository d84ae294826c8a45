import type { NewImport } from "./gosource/index.ts";
import type { Package, Range } from "./plan.ts";
import { inOrder, type TextEdit } from "./text-edits.ts";

const [TAB, LF, CR, SPACE] = [9, 10, 13, 32];

/** Collects the edits of one fix, and lays out its new lines as the file's own are. Text is given with LF. */
export class Editor {
  readonly #source: Buffer;
  readonly #edits: TextEdit[] = [];
  readonly #imports = new Map<string, NewImport>();
  readonly #opened = new Map<number, Range>();

  constructor(source: Buffer) {
    this.#source = source;
  }

  text({ start, end }: Range): string {
    return this.#source.toString("utf8", start, end).replaceAll("\r\n", "\n");
  }

  replace({ start, end }: Range, text: string): void {
    this.#edits.push({ start, end, text });
  }

  insert(at: number, text: string): void {
    this.replace({ start: at, end: at }, text);
  }

  /** The name for a package, which the fix then imports if it must. */
  use({ name, path, missing }: Package): string {
    if (missing) this.#imports.set(name, path.split("/").at(-1) === name ? { path } : { path, alias: name });
    return name;
  }

  /** Spreads those of the blocks that stand on one line over several. Call it before adding lines to them. */
  open(blocks: Range[]): void {
    for (const block of blocks) {
      if (this.lineEnd(block.start) >= block.end) this.#opened.set(block.start, block);
    }
  }

  /** A line break, and the indentation of the statement at an offset. */
  newline(at: number): string {
    const start = this.#lineStart(at);
    const depth = [...this.#opened.values()].filter((block) => block.start < at && at < block.end - 1).length;
    return `\n${this.text({ start, end: this.#skipBlanks(start, 1) })}${"\t".repeat(depth)}`;
  }

  addBefore(statement: number, lines: string[]): void {
    this.insert(statement, lines.map((line) => line + this.newline(statement)).join(""));
  }

  /** Adds lines after a statement, and after the comment at the end of its line. */
  addAfter(statement: Range, lines: string[]): void {
    const next = this.#skipBlanks(statement.end, 1);
    const at = this.#startsWith(next, "//") ? this.lineEnd(next) : statement.end;
    this.insert(at, lines.map((line) => this.newline(statement.start) + line).join(""));
  }

  /** Removes a statement, with its line if it has one to itself. */
  remove(statement: Range): void {
    let end = this.#skipBlanks(statement.end, 1);
    if (this.#startsWith(end, ";")) end = this.#skipBlanks(end + 1, 1);
    const start = this.#lineStart(statement.start);
    if (end !== this.lineEnd(end) || this.#skipBlanks(start, 1) !== statement.start) {
      this.replace({ start: statement.start, end }, "");
      return;
    }
    end = this.#source.indexOf(LF, end) + 1;
    const above = this.text({ start: this.#lineStart(start - 1), end: start }).trim();
    const leavesGap = (above === "" || above.endsWith("{")) && this.lineEnd(end) === end;
    this.replace({ start, end: leavesGap ? this.#source.indexOf(LF, end) + 1 : end }, "");
  }

  /** Where the line's CRLF or LF starts. */
  lineEnd(at: number): number {
    const end = this.#source.indexOf(LF, at);
    if (end < 0) return this.#source.length;
    return end > at && this.#source[end - 1] === CR ? end - 1 : end;
  }

  get imports(): NewImport[] {
    return [...this.#imports.values()].sort((a, b) => (a.path < b.path ? -1 : 1));
  }

  /** The edits, in order. No two start at one offset, so that the order in which a client applies them is free. */
  finish(): TextEdit[] {
    const blocks = [...this.#opened.values()];
    const all = [
      ...blocks.map((block) => this.#breakAfterBrace(block)),
      ...this.#edits,
      ...blocks.map((block) => this.#breakBeforeBrace(block)),
    ];
    const edits: TextEdit[] = [];
    for (const { start, end, text } of all.sort(inOrder)) {
      const previous = edits.at(-1);
      const own = text.replaceAll("\n", this.#lineBreakAt(start));
      if (previous?.start === start) Object.assign(previous, { end, text: previous.text + own });
      else if (end > start || own !== "") edits.push({ start, end, text: own });
    }
    return edits;
  }

  #breakAfterBrace({ start }: Range): TextEdit {
    return { start: start + 1, end: this.#skipBlanks(start + 1, 1), text: `${this.newline(start)}\t` };
  }

  #breakBeforeBrace({ start, end }: Range): TextEdit {
    const content = this.#skipBlanks(start + 1, 1);
    return { start: Math.max(content, this.#skipBlanks(end - 1, -1)), end: end - 1, text: this.newline(start) };
  }

  #lineBreakAt(at: number): string {
    const next = this.#source.indexOf(LF, at);
    const end = next < 0 ? this.#source.lastIndexOf(LF) : next;
    return this.#source[end - 1] === CR ? "\r\n" : "\n";
  }

  #lineStart(at: number): number {
    return at === 0 ? 0 : this.#source.lastIndexOf(LF, at - 1) + 1;
  }

  #skipBlanks(from: number, step: 1 | -1): number {
    let at = from;
    while ([TAB, SPACE].includes(this.#source[step > 0 ? at : at - 1] ?? 0)) at += step;
    return at;
  }

  #startsWith(at: number, text: string): boolean {
    return this.#source.toString("latin1", at, at + text.length) === text;
  }
}
