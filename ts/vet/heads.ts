import { sha256 } from "../core/checksum.ts";

/** A comment, a literal, or in group 1 a keyword that starts a line, which no import can follow. */
const TOKEN =
  /\/\/[^\n]*|\/\*[\s\S]*?\*\/|"(?:[^"\\\n]|\\.)*"|'(?:[^'\\\n]|\\.)*'|`[^`]*`|(\n(?:func|type|var|const)[ (])/g;

/** Where blank lines or plain comments have a meaning: beside an old build constraint, and before cgo's import. */
const LAYOUT_COUNTS = /\+build|["`]C["`]/;

/** The signature of what may be a test. Go refuses a wrong one. */
const TEST = /\bfunc\s+(?:Test|Benchmark|Fuzz|Example)[^{]*/g;

/** A hash that changes with all that `go list` makes of a source file, and with little else. */
export function headOf(file: string, content: Buffer): string {
  if (!file.endsWith(".go")) return sha256(content);
  const text = content.toString("latin1");
  const head = text.slice(0, headLength(text));
  const tests = file.endsWith("_test.go") ? text.match(TEST) : null;
  const embeds = text.includes("go:embed")
    ? text.match(TOKEN)?.filter((token) => token.startsWith("//go:embed"))
    : null;
  return sha256(JSON.stringify([LAYOUT_COUNTS.test(head) ? head : withoutProse(head), tests, embeds]));
}

function headLength(text: string): number {
  for (const token of text.matchAll(TOKEN)) if (token[1]) return token.index;
  return text.length;
}

/** Drops the blank lines, and the line comments that are neither a directive nor an import comment. */
function withoutProse(head: string): string {
  const isProse = (token: string) => token.startsWith("//") && !/^\/\/(go:|\s*import\s)/.test(token);
  return head
    .replace(TOKEN, (token) => (isProse(token) ? "" : token))
    .replace(/[ \t\r]*\n[ \t\r\n]*/g, "\n")
    .trim();
}
