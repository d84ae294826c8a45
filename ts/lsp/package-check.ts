import fs from "node:fs";
import path from "node:path";
import * as lsp from "vscode-languageserver/node.js";
import { type Analysis, analyzeWith } from "../analyze.ts";
import { resolveConfig } from "../config/index.ts";
import { folderOf } from "../config/search-path.ts";
import { GovetDeferError } from "../core/error.ts";
import type { Diagnostic, Problem, Report } from "../core/model.ts";
import { type Sources, sourcesIn } from "../core/source-text.ts";
import { location } from "../report/wording.ts";
import { goFilesIn } from "../workspace/walk.ts";
import { fromFinding, fromNote, notChecked } from "./convert.ts";
import type { Documents } from "./documents.ts";
import { carriedOver, type Found } from "./earlier-findings.ts";
import type { Watch } from "./watch.ts";

const { Error: ERROR, Information: INFORMATION, Hint: HINT } = lsp.DiagnosticSeverity;

/** The outcome of checking one folder. File names are relative to it. */
export interface PackageCheck {
  report: Report;
  sources: Sources;
  /** What to show in each file. */
  shown: Map<string, lsp.Diagnostic[]>;
  /** Those of this very check, which alone can be fixed. */
  findings: Map<Diagnostic, lsp.Diagnostic>;
  /** The findings of each file, from the last check at which it compiled. */
  found: Map<string, Found>;
}

export interface PackageRequest {
  dir: string;
  documents: Documents;
  earlier: PackageCheck["found"];
  watch: Watch;
  signal: AbortSignal;
}

/** Checks the package in `dir` as the editor shows it. */
export async function checkPackage(request: PackageRequest): Promise<PackageCheck> {
  const { dir, documents, earlier } = request;
  const open = [...new Set(documents.inFolder(dir).map(({ file }) => file))];
  const overlay = documents.unsaved();
  const { report, checked } = await analyzeFolder(request, open, overlay);
  const sources = sourcesIn(dir, overlay);
  const textOf = (name: string) => sources(name).bytes.toString();
  const uriOf = (name: string) => documents.uriOf(path.resolve(dir, name));
  const isChecked = (name: string) => checked.includes(path.join(dir, name));

  const findings = new Map(report.diagnostics.map((finding) => [finding, fromFinding(finding, sources, uriOf)]));
  const found: PackageCheck["found"] = new Map();
  for (const [{ file }, diagnostic] of findings) {
    if (!found.has(file)) found.set(file, { text: textOf(file), diagnostics: [] });
    found.get(file)?.diagnostics.push(diagnostic);
  }
  const names = open.map((file) => path.basename(file));
  const shown = new Map<string, lsp.Diagnostic[]>(names.map((name) => [name, []]));
  for (const [name, { diagnostics }] of found) shown.set(name, diagnostics);

  if (report.errors.some((problem) => isCompilers(problem, dir))) {
    for (const [name, last] of earlier) {
      if (isChecked(name)) continue;
      found.set(name, last);
      shown.set(name, carriedOver(last, textOf(name), uriOf(name)));
    }
  }
  const notes = (report.notes ?? []).filter(({ kind }) => kind !== "skipped").map(fromNote);
  for (const name of names) {
    // It may be checked for this platform, and fail for another.
    const isWhole = isChecked(name) && !report.errors.some(({ file }) => file === name);
    // The cause may lie in another file, yet the one in front of the user must not look clean.
    const gap = isWhole ? [] : [whyNotChecked(name, report, dir)];
    shown.set(name, [...(shown.get(name) ?? []), ...gap, ...notes]);
  }
  return { report, sources, shown, findings, found };
}

/** Whether it is a fault in a Go file or a package. gopls shows those, and would have its errors doubled. */
function isCompilers({ file }: Problem, dir: string): boolean {
  if (file === undefined) return false;
  const place = path.resolve(dir, file);
  return file.endsWith(".go") || folderOf(place) === place;
}

function whyNotChecked(name: string, { errors, notes = [] }: Report, dir: string): lsp.Diagnostic {
  const skipped = notes.find(({ kind, file }) => kind === "skipped" && file === name);
  const error = errors.find((problem) => !isCompilers(problem, dir));
  const fault = errors.find(({ file }) => file === name) ?? errors[0];
  if (skipped) return notChecked(skipped.message.replace(/^skipped: /, ""), INFORMATION);
  if (error) return notChecked(error.file ? `${location(error)}: ${error.message}` : error.message, ERROR);
  if (!fault) return notChecked("it is not part of a package yet", INFORMATION);
  return notChecked(`${location(fault) || "this package"} does not compile, so findings may be outdated`, HINT);
}

async function analyzeFolder(
  { dir, watch, signal }: PackageRequest,
  open: string[],
  overlay: Map<string, Buffer>,
): Promise<Analysis> {
  try {
    watch.begin();
    const config = await resolveConfig(dir, { signal });
    watch.addNamedBy(config);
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
