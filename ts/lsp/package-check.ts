import { readdir } from "node:fs/promises";
import path from "node:path";
import type * as lsp from "vscode-languageserver/node.js";
import { analyze } from "../analyze.ts";
import { GovetDeferError } from "../core/error.ts";
import type { Diagnostic, Report } from "../core/model.ts";
import { type Sources, sourcesIn } from "../core/source-text.ts";
import { location } from "../report/wording.ts";
import { fromFinding, fromProblem } from "./convert.ts";

/** The outcome of checking one folder. File names are relative to it. */
export interface PackageCheck {
  report: Report;
  sources: Sources;
  /** What to show in each file. */
  shown: Map<string, lsp.Diagnostic[]>;
  findings: Map<Diagnostic, lsp.Diagnostic>;
}

/** Checks the package of `file` as it is on disk. */
export async function checkPackage(file: string, signal: AbortSignal): Promise<PackageCheck> {
  const dir = path.dirname(file);
  const report = await reportOn(dir, path.basename(file), signal);
  const sources = sourcesIn(dir);
  const shown = new Map<string, lsp.Diagnostic[]>([[path.basename(file), []]]);
  const show = (name: string, diagnostic: lsp.Diagnostic) => {
    const diagnostics = shown.get(name) ?? [];
    shown.set(name, diagnostics);
    diagnostics.push(diagnostic);
  };

  const findings = new Map(report.diagnostics.map((finding) => [finding, fromFinding(finding, dir, sources)]));
  for (const [finding, diagnostic] of findings) show(finding.file, diagnostic);
  for (const problem of report.errors) {
    if (problem.file && !problem.file.includes("/")) {
      show(problem.file, fromProblem(problem, sources(problem.file)));
    } else {
      // The cause lies outside the package, yet the file in front of the user must not look clean.
      const message = problem.file ? `${location(problem)}: ${problem.message}` : problem.message;
      show(path.basename(file), fromProblem({ message }));
    }
  }
  return { report, sources, shown, findings };
}

async function reportOn(dir: string, opened: string, signal: AbortSignal): Promise<Report> {
  // The folder as a target would take in the packages below it too.
  const siblings = (await readdir(dir).catch(() => [])).filter((name) => /^[^._].*\.go$/.test(name));
  const targets = [...new Set([opened, ...siblings])].map((name) => path.join(dir, name));
  try {
    return await analyze(dir, { targets, signal });
  } catch (error) {
    if (!(error instanceof GovetDeferError)) throw error;
    return { version: 1, diagnostics: [], errors: [{ message: error.message }] };
  }
}
