import * as lsp from "vscode-languageserver/node.js";
import type { Diagnostic, Report } from "../core/model.ts";
import { applyFixes } from "../fixes/index.ts";
import { textEdit } from "./convert.ts";
import type { OpenDocument } from "./documents.ts";
import type { PackageCheck } from "./package-check.ts";

/** The fixes of the findings in a range of the file `name`, which is open as `document`. */
export async function codeActions(
  check: PackageCheck,
  name: string,
  document: OpenDocument,
  { start, end }: lsp.Range,
): Promise<lsp.CodeAction[]> {
  const source = check.sources(name);
  // After an edit that is not saved yet, a fix would land on other code.
  if (asTyped(document.text) !== asTyped(source.bytes.toString())) return [];

  const actions: lsp.CodeAction[] = [];
  for (const [finding, shown] of check.findings) {
    const [fix] = finding.fixes;
    const inRange = finding.file === name && shown.range.start.line <= end.line && start.line <= shown.range.end.line;
    if (!fix || !inRange || !(await wouldApply(finding, check.report))) continue;
    actions.push({
      title: fix.title.charAt(0).toUpperCase() + fix.title.slice(1),
      kind: lsp.CodeActionKind.QuickFix,
      isPreferred: fix.safe,
      diagnostics: [shown],
      edit: { changes: { [document.uri]: fix.edits.map((edit) => textEdit(source, edit)) } },
    });
  }
  return actions;
}

// An editor asks again at each move of the cursor.
const verdicts = new WeakMap<Diagnostic, Promise<boolean>>();

/** Holds a fix to what --fix asks of it: that it compiles, and that the file is the user's own and unchanged. */
function wouldApply(finding: Diagnostic, report: Report): Promise<boolean> {
  const verdict =
    verdicts.get(finding) ??
    applyFixes({ ...report, diagnostics: [finding] }, { unsafe: true, dryRun: true }).then(
      ({ applied }) => applied.length > 0,
    );
  verdicts.set(finding, verdict);
  return verdict;
}

/** Editors hide the byte-order mark, and some hide the kind of line end. */
const asTyped = (text: string) => text.replace(/^\uFEFF/, "").replaceAll("\r\n", "\n");
