import { parsePatch } from "diff";
import * as lsp from "vscode-languageserver/node.js";
import { UNUSED_IGNORE } from "../core/checks.ts";
import type { Diagnostic } from "../core/model.ts";
import { ignoreComment } from "../fixes/ignore-comment.ts";
import { applyFixes } from "../fixes/index.ts";
import { textEdit } from "./convert.ts";
import { OUR_FIX_ALL, SOURCE } from "./names.ts";
import type { PackageCheck } from "./package-check.ts";

const { QuickFix, SourceFixAll } = lsp.CodeActionKind;

export const ACTION_KINDS = [QuickFix, SourceFixAll, OUR_FIX_ALL];

/** Whether a request's `only` covers a kind of action. */
const wants = (only: string[], kind: string) =>
  only.some((wanted) => wanted === "" || `${kind}.`.startsWith(`${wanted}.`));

/** Whether a request can get any action from us. */
export const isOffered = (only: string[] = []) => only.length === 0 || ACTION_KINDS.some((kind) => wants(only, kind));

export interface Asked {
  /** A check of the very text that the editor has. */
  check: PackageCheck;
  uri: string;
  /** The file's name in `check`. */
  name: string;
  range: lsp.Range;
  only?: string[];
  /** The editor asks by itself, as it does at each move of the cursor. */
  isAutomatic: boolean;
  signal: AbortSignal;
}

export async function codeActions(asked: Asked): Promise<lsp.CodeAction[]> {
  const { only = [], check, name } = asked;
  if (only.length === 0) {
    // A plain menu offers to fix all only where that is more than the quick fix beside it.
    const actions = await quickFixes(asked);
    const fixable = check.report.diagnostics.filter(
      ({ file, fixes }) => file === name && fixes.some(({ safe }) => safe),
    );
    return actions.length > 0 && fixable.length > 1 && !asked.isAutomatic
      ? [...actions, ...(await fixAll(asked, SourceFixAll))]
      : actions;
  }
  return [
    ...(wants(only, QuickFix) ? await quickFixes(asked) : []),
    ...(wants(only, OUR_FIX_ALL) ? await fixAll(asked, only.includes(OUR_FIX_ALL) ? OUR_FIX_ALL : SourceFixAll) : []),
  ];
}

/** The fixes of the findings in the range, and after them the comments that would silence those findings. */
async function quickFixes({ check, uri, name, range: { start, end }, signal }: Asked): Promise<lsp.CodeAction[]> {
  const source = check.sources(name);
  const fixes: lsp.CodeAction[] = [];
  const comments = new Map<string, lsp.CodeAction>();
  for (const [finding, shown] of check.findings) {
    if (finding.file !== name || end.line < shown.range.start.line || shown.range.end.line < start.line) continue;
    const action = (title: string, edits: lsp.TextEdit[]) => ({
      title,
      kind: QuickFix,
      diagnostics: [shown],
      edit: { changes: { [uri]: edits } },
    });
    const [fix] = finding.fixes;
    if (fix && (await wouldApply(finding, check, signal))) {
      const title = fix.title.charAt(0).toUpperCase() + fix.title.slice(1);
      const warning = fix.safe ? "" : ` (suggestion${fix.reason ? `: ${fix.reason}` : ""})`;
      const edits = fix.edits.map((edit) => textEdit(source, edit));
      fixes.push({ ...action(title + warning, edits), isPreferred: fix.safe });
    }
    const comment = finding.check !== UNUSED_IGNORE && ignoreComment(source, finding);
    if (comment)
      comments.set(
        `${finding.check} ${finding.line}`,
        action(`Ignore this ${finding.check} finding`, [textEdit(source, comment)]),
      );
  }
  return [...fixes, ...comments.values()];
}

// An editor asks again at each move of the cursor.
const verdicts = new WeakMap<Diagnostic, Promise<boolean>>();

/** Holds a fix to what --fix asks of it: that it compiles, and that the file is the user's own. */
function wouldApply(finding: Diagnostic, { report }: PackageCheck, signal: AbortSignal): Promise<boolean> {
  const verdict =
    verdicts.get(finding) ??
    applyFixes({ ...report, diagnostics: [finding] }, { unsafe: true, dryRun: true, signal }).then(
      ({ applied }) => applied.length > 0,
    );
  verdicts.set(finding, verdict);
  return verdict;
}

/** What --fix would do to the file. */
async function fixAll({ check: { report }, uri, name, signal }: Asked, kind: string): Promise<lsp.CodeAction[]> {
  const diagnostics = report.diagnostics.filter(({ file }) => file === name);
  const { applied, patch } = await applyFixes({ ...report, diagnostics }, { dryRun: true, signal });
  if (applied.length === 0) return [];
  return [{ title: `Apply all safe fixes of ${SOURCE}`, kind, edit: { changes: { [uri]: editsOf(patch) } } }];
}

function editsOf(patch: string): lsp.TextEdit[] {
  return (parsePatch(patch)[0]?.hunks ?? []).map(({ oldStart, oldLines, lines }) => {
    // A line that starts with a backslash says that the one before it has no line end.
    const text = lines.map((line, at) =>
      /^[ +]/.test(line) ? line.slice(1) + (lines[at + 1]?.startsWith("\\") ? "" : "\n") : "",
    );
    const range = lsp.Range.create(oldStart - 1, 0, oldStart - 1 + oldLines, 0);
    return { range, newText: text.join("").replace(/^\uFEFF/, "") };
  });
}
