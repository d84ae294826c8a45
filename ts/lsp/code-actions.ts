import * as lsp from "vscode-languageserver/node.js";
import { sha256 } from "../fixes/checksum.ts";
import { textEdit } from "./convert.ts";
import type { OpenDocument } from "./documents.ts";
import type { PackageCheck } from "./package-check.ts";

/** The fixes of the findings in a range of the file `name`, which is open as `document`. */
export function codeActions(
  check: PackageCheck,
  name: string,
  document: OpenDocument,
  range: lsp.Range,
): lsp.CodeAction[] {
  const source = check.sources(name);
  // After an edit that is not saved yet, a fix would land on other code.
  if (asTyped(document.text) !== asTyped(source.bytes.toString())) return [];
  const onDisk = sha256(source.bytes);

  return [...check.findings]
    .filter(
      ([{ file }, shown]) =>
        file === name && shown.range.start.line <= range.end.line && range.start.line <= shown.range.end.line,
    )
    .flatMap(([{ fixes }, shown]) =>
      fixes
        .filter((fix) => fix.sha256 === onDisk)
        .map(({ title, safe, edits }) => ({
          title: title.charAt(0).toUpperCase() + title.slice(1),
          kind: lsp.CodeActionKind.QuickFix,
          isPreferred: safe,
          diagnostics: [shown],
          edit: { changes: { [document.uri]: edits.map((edit) => textEdit(source, edit)) } },
        })),
    );
}

/** Editors hide the byte-order mark, and some hide the kind of line end. */
const asTyped = (text: string) => text.replace(/^\uFEFF/, "").replaceAll("\r\n", "\n");
