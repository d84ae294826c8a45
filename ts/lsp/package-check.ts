import fs from "node:fs";
import path from "node:path";
import * as lsp from "vscode-languageserver/node.js";
import { type Analysis, analyzeWith } from "../analyze.ts";
import { resolveConfig } from "../config/index.ts";

import { GovetDeferError } from "../core/error.ts";
import type { Diagnostic, Problem, Report } from "../core/model.ts";
import { type Sources, sourcesIn } from "../core/source-text.ts";
import { location } from "../report/wording.ts";
import { goFilesIn } from "../workspace/walk.ts";
import { fromFinding, fromNote, notChecked } from "./convert.ts";
import type { Documents } from "./documents.ts";

/** The outcome of checking one folder. File names are relative to it. */
export interface PackageCheck {
  report: Report;
  sources: Sources;
  /** What to show in each file. */
  shown: Map<string, lsp.Diagnostic[]>;
  findings: Map<Diagnostic, lsp.Diagnostic>;
}

/** Checks the package in `dir` as the editor shows it. */
export async function checkPackage(dir: string, documents: Documents, signal: AbortSignal): Promise<PackageCheck> {
  const open = [...new Set(documents.inFolder(dir).map(({ file }) => file))];
  const overlay = documents.unsaved();
  const { report, checked } = await analyzeFolder(dir, open, overlay, signal);
  const sources = sourcesIn(dir, overlay);
  const shown = new Map<string, lsp.Diagnostic[]>(open.map((file) => [path.basename(file), []]));
  const show = (name: string, diagnostic: lsp.Diagnostic) => {
    const diagnostics = shown.get(name) ?? [];
    shown.set(name, diagnostics);
    diagnostics.push(diagnostic);
  };

  const uriOf = (name: string) => documents.uriOf(path.resolve(dir, name));
  const findings = new Map(report.diagnostics.map((finding) => [finding, fromFinding(finding, sources, uriOf)]));
  for (const [finding, diagnostic] of findings) show(finding.file, diagnostic);
  for (const problem of report.errors) {
    if (problem.file && /^[^/]*\.go$/.test(problem.file))
      show(problem.file, notChecked(problem, sources(problem.file)));
  }
  for (const file of open) {
    const name = path.basename(file);
    // The cause may lie in another file, yet the one in front of the user must not look clean.
    const isExplained = report.errors.some((problem) => problem.file === name);
    if (!checked.includes(file) && !isExplained) show(name, whyNotChecked(name, report));
    for (const note of report.notes ?? []) if (note.kind !== "skipped") show(name, fromNote(note));
  }
  return { report, sources, shown, findings };
}

function whyNotChecked(name: string, { errors: [error], notes = [] }: Report): lsp.Diagnostic {
  const skipped = notes.find(({ kind, file }) => kind === "skipped" && file === name);
  if (!skipped && error) return notChecked({ message: placed(error) });
  const message = skipped?.message.replace(/^skipped: /, "") ?? "it is not part of a package yet";
  return { ...notChecked({ message }), severity: lsp.DiagnosticSeverity.Information };
}

const placed = (problem: Problem) => (problem.file ? `${location(problem)}: ${problem.message}` : problem.message);

async function analyzeFolder(
  dir: string,
  open: string[],
  overlay: Map<string, Buffer>,
  signal: AbortSignal,
): Promise<Analysis> {
  try {
    const config = await resolveConfig(dir, { signal });
    // The folder as a target would take in the packages below it too.
    const siblings = goFilesIn(dir).map((name) => path.join(dir, name));
    const targets = [...new Set([...open, ...siblings])].filter((file) => overlay.has(file) || fs.existsSync(file));
    if (targets.length === 0) return { report: { version: 1, diagnostics: [], errors: [] }, checked: [] };
    // With no overlay, a remembered result can answer.
    const request = { targets, named: open, overlay: overlay.size > 0 ? overlay : undefined };
    return await analyzeWith({ ...config, request: { ...config.request, ...request } });
  } catch (error) {
    const message = error instanceof GovetDeferError ? error.message : `internal error: ${error}`;
    return { report: { version: 1, diagnostics: [], errors: [{ message }] }, checked: [] };
  }
}
