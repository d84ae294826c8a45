// From our places, in bytes from 1, to the protocol's, in UTF-16 units from 0.
import path from "node:path";
import { pathToFileURL } from "node:url";
import * as lsp from "vscode-languageserver/node.js";
import type { Diagnostic, Edit, Note, Span } from "../core/model.ts";
import type { Sources, SourceText } from "../core/source-text.ts";
import { packageRoot } from "../toolchain/index.ts";
import { NOT_CHECKED, SOURCE } from "./names.ts";

function position(source: SourceText, line: number, column: number): lsp.Position {
  return { line: line - 1, character: source.utf16Column(line, column) - 1 };
}

export function range(source: SourceText, { line, column, endLine, endColumn }: Span): lsp.Range {
  return { start: position(source, line, column), end: position(source, endLine, endColumn) };
}

export function textEdit(source: SourceText, { start, end, text }: Edit): lsp.TextEdit {
  return { range: range(source, source.span(start, end)), newText: text };
}

export function fromFinding(finding: Diagnostic, sources: Sources, uriOf: (file: string) => string): lsp.Diagnostic {
  return {
    source: SOURCE,
    code: finding.check,
    codeDescription: { href: pathToFileURL(path.join(packageRoot, "docs", "checks", `${finding.check}.md`)).href },
    severity: finding.severity === "warn" ? lsp.DiagnosticSeverity.Warning : lsp.DiagnosticSeverity.Error,
    message: finding.message,
    range: range(sources(finding.file), finding),
    relatedInformation: finding.related.map((place) => ({
      message: place.message,
      location: { uri: uriOf(place.file), range: range(sources(place.file), place) },
    })),
  };
}

/** It is about the whole file, and is shown at its top. */
export function notChecked(why: string, severity: lsp.DiagnosticSeverity): lsp.Diagnostic {
  return { source: SOURCE, severity, message: NOT_CHECKED + why, range: lsp.Range.create(0, 0, 0, 0) };
}

/** A note has no place in a Go file, and is shown at the top of each open one. */
export function fromNote({ kind, file, message }: Note): lsp.Diagnostic {
  return {
    source: SOURCE,
    severity: kind === "helper" ? lsp.DiagnosticSeverity.Warning : lsp.DiagnosticSeverity.Information,
    message: file ? `${file}: ${message}` : message,
    range: lsp.Range.create(0, 0, 0, 0),
  };
}
