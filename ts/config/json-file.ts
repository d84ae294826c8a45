import { findNodeAtLocation, getNodeValue, type ParseError, parseTree, printParseErrorCode } from "jsonc-parser";
import type * as z from "zod/mini";
import { type ErrorCode, GovetDeferError } from "../core/error.ts";
import { validate } from "./validation.ts";

export interface JsonFile {
  path: string;
  text: string;
  code: ErrorCode;
}

const SYNTAX_ERRORS: Partial<Record<ReturnType<typeof printParseErrorCode>, string>> = {
  InvalidSymbol: "this is not JSON; keys and strings need straight double quotes",
  PropertyNameExpected: "a key in double quotes is missing",
  ValueExpected: "a value is missing",
  ColonExpected: "a colon is missing",
  CommaExpected: "a comma is missing before this",
  CloseBraceExpected: "a closing } is missing",
  CloseBracketExpected: "a closing ] is missing",
  EndOfFileExpected: "unexpected text after the end of the JSON",
  UnexpectedEndOfComment: "the comment is not closed",
  UnexpectedEndOfString: "the string is not closed",
  InvalidEscapeCharacter: "a backslash starts an escape; write paths with forward slashes",
  InvalidCharacter: "a string holds a tab or another control character",
};

/** Parses JSON, which may have comments and trailing commas. */
export function parseJson(file: JsonFile): unknown {
  try {
    // Many times faster, which a large baseline needs.
    return JSON.parse(file.text);
  } catch {
    const errors: ParseError[] = [];
    const tree = treeOf(file, errors);
    const [first] = errors;
    if (tree && !first) return getNodeValue(tree);
    if (file.text.trim() === "") throw refusal(file, 0, "the file is empty");
    if (file.text.trimStart().startsWith("```")) throw refusal(file, 0, "this is Markdown; remove the lines with ```");
    const cause = first && SYNTAX_ERRORS[printParseErrorCode(first.error)];
    throw refusal(file, first?.offset ?? 0, cause ?? "this is not JSON");
  }
}

/** Validates a value of the file. `at` leads from the file's top to that value. */
export function validateJson<T>(file: JsonFile, schema: z.ZodMiniType<T>, value: unknown, at: string[] = []): T {
  return validate(schema, value, ({ path, message }) => {
    const tree = treeOf(file, []);
    // A missing key has no place of its own, so it is reported at its object.
    const node =
      tree && (findNodeAtLocation(tree, [...at, ...path]) ?? findNodeAtLocation(tree, [...at, ...path.slice(0, -1)]));
    return refusal(file, (node?.parent?.type === "property" ? node.parent : node)?.offset ?? 0, message);
  });
}

function treeOf(file: JsonFile, errors: ParseError[]) {
  try {
    return parseTree(file.text, errors, { allowTrailingComma: true });
  } catch (error) {
    if (error instanceof RangeError) throw refusal(file, 0, "its brackets are nested too deeply");
    throw error;
  }
}

function refusal({ path, text, code }: JsonFile, offset: number, message: string): GovetDeferError {
  const lines = text.slice(0, offset).split("\n");
  return new GovetDeferError(code, `${path}:${lines.length}:${(lines.at(-1) ?? "").length + 1}: ${message}`);
}
