import path from "node:path";
import { pathToFileURL } from "node:url";
import type * as Sarif from "sarif";
import { RULES } from "../core/checks.ts";
import type { Edit, Fix, Note, Problem, Related, Report, Span } from "../core/model.ts";
import type { Sources, SourceText } from "../core/source-text.ts";
import { VERSION } from "../core/version.ts";
import { checkoutPaths } from "./checkout-path.ts";
import { explain } from "./explain.ts";
import { fingerprinter } from "./fingerprint.ts";
import type { FormatContext } from "./format.ts";
import { jsonDocument, Rows } from "./json-stream.ts";

const SCHEMA = "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json";

const NOTE_LEVELS = { skipped: "note", settings: "note", helper: "warning", embed: "note" } as const satisfies Record<
  Note["kind"],
  string
>;

interface Files {
  sources: Sources;
  pathOf(file: string): string;
}

export async function* sarif(report: Report, { dir, sources }: FormatContext): AsyncIterable<string> {
  const files = { sources, pathOf: checkoutPaths(dir, process.env.GITHUB_WORKSPACE) };
  const driver: Sarif.ToolComponent = {
    name: "govet-defer",
    version: VERSION,
    rules: await Promise.all(RULES.map(rule)),
  };
  const invocation: Sarif.Invocation = {
    executionSuccessful: report.errors.length === 0,
    toolExecutionNotifications: [
      ...report.errors.map((problem) => notification("error", problem, files)),
      ...(report.notes ?? []).map((note) => notification(NOTE_LEVELS[note.kind], note, files)),
    ],
  };
  const run = {
    tool: { driver },
    invocations: [invocation],
    columnKind: "utf16CodeUnits",
    results: new Rows(results(report, files)),
  };
  yield* jsonDocument({ $schema: SCHEMA, version: "2.1.0", runs: [run] });
}

async function rule(check: string): Promise<Sarif.ReportingDescriptor> {
  const { summary, markdown } = await explain(check);
  return {
    id: check,
    shortDescription: { text: summary },
    fullDescription: { text: summary },
    help: { text: markdown, markdown },
  };
}

function* results(report: Report, files: Files): Iterable<Sarif.Result> {
  const fingerprint = fingerprinter(files.sources);
  for (const diagnostic of report.diagnostics) {
    const { check, severity, minor, message, related, fixes } = diagnostic;
    yield {
      ruleId: check,
      ruleIndex: (RULES as readonly string[]).indexOf(check),
      level: severity === "warn" ? "warning" : "error",
      message: plainText(message),
      locations: [{ physicalLocation: physicalLocation(diagnostic, files) }],
      partialFingerprints: { "govetDefer/v1": fingerprint(diagnostic, files.pathOf(diagnostic.file)) },
      relatedLocations: related.length > 0 ? related.map((place, id) => relatedLocation(place, id, files)) : undefined,
      fixes: fixes.length > 0 ? fixes.map((each) => fix(each, files)) : undefined,
      properties: { minor },
    };
  }
}

/** SARIF reads `[a](b)` in a message as a link and `{0}` as a placeholder, and a message may quote the user's code. */
function plainText(text: string): Sarif.Message {
  return { text: text.replace(/[[\]]|\\(?=[[\]\\])/g, "\\$&").replace(/[{}]/g, "$&$&") };
}

function notification(
  level: Sarif.Notification.level,
  { message, file, line, column = 1 }: Problem,
  files: Files,
): Sarif.Notification {
  const common = { level, message: plainText(message) };
  if (!file) return common;
  const region = line ? { startLine: line, startColumn: files.sources(file).utf16Column(line, column) } : undefined;
  return { ...common, locations: [{ physicalLocation: { artifactLocation: artifact(file, files), region } }] };
}

function relatedLocation(place: Related, id: number, files: Files): Sarif.Location {
  return { id, message: plainText(place.message), physicalLocation: physicalLocation(place, files) };
}

function physicalLocation(place: Span & { file: string }, files: Files): Sarif.PhysicalLocation {
  return { artifactLocation: artifact(place.file, files), region: region(place, files.sources(place.file)) };
}

function artifact(file: string, { pathOf }: Files): Sarif.ArtifactLocation {
  const shown = pathOf(file);
  // On Windows, a file on another drive has no relative path.
  if (path.isAbsolute(shown)) return { uri: pathToFileURL(shown).href };
  return { uri: shown.split("/").map(encodeURIComponent).join("/") };
}

function region({ line, column, endLine, endColumn }: Span, source: SourceText): Sarif.Region {
  return {
    startLine: line,
    startColumn: source.utf16Column(line, column),
    endLine,
    endColumn: source.utf16Column(endLine, endColumn),
  };
}

function fix({ title, safe, reason, edits }: Fix, files: Files): Sarif.Fix {
  const artifactChanges = [...new Set(edits.map(({ file }) => file))].map((file) => ({
    artifactLocation: artifact(file, files),
    replacements: edits.filter((edit) => edit.file === file).map((edit) => replacement(edit, files.sources(file))),
  }));
  return {
    description: plainText(reason ? `${title}. ${reason}` : title),
    artifactChanges,
    properties: { safe, reason },
  };
}

function replacement({ start, end, text }: Edit, source: SourceText): Sarif.Replacement {
  return { deletedRegion: region(source.span(start, end), source), insertedContent: { text } };
}
