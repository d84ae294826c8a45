import type { Fix, Progress, Report } from "../model.ts";
import type { CheckedFile, RawFinding, VetRequest } from "../vet/types.ts";
import type { PresetName } from "./presets.ts";

export type TemplateSource = { file: string } | { preset: PresetName };

export interface Template {
  name: string;
  text: string;
}

export async function loadTemplate(
  _source: TemplateSource,
  _context: { dir: string; signal?: AbortSignal },
): Promise<Template> {
  return { name: "", text: "" };
}

export async function planFixes(
  _files: { file: CheckedFile; findings: RawFinding[] }[],
  _context: { dir: string; template?: Template; signal?: AbortSignal },
): Promise<{ fixes: Map<RawFinding, Fix[]>; void: Set<RawFinding> }> {
  return { fixes: new Map(), void: new Set() };
}

/** How a report came about. */
export interface Origin {
  request: VetRequest;
  files: CheckedFile[];
  template?: Template;
  /** The findings of a file that the settings and comments leave, before any baseline or revision narrows them. */
  select: (file: CheckedFile) => RawFinding[];
}

export function rememberOrigin(_report: Report, _origin: Origin): void {}

export interface FixOptions {
  /** Take the suggestions too. */
  unsafe?: boolean;
  /** Change no file. */
  dryRun?: boolean;
  /** What the report's paths are relative to. Needed only for a report that was copied, as through JSON. */
  dir?: string;
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
}

/** The finding that a fix belongs to, at its place before any fix. */
export interface FixRecord {
  check: string;
  title: string;
  file: string;
  line: number;
  column: number;
}

export interface SkippedFix extends FixRecord {
  reason: "rejected" | "changed" | "protected" | "conflict" | "unwritable";
  /** Why, as a sentence for the user. */
  message: string;
}

export interface FixResult {
  applied: FixRecord[];
  skipped: SkippedFix[];
  /** The files that were written, or with `dryRun` would be. */
  files: string[];
  /** The changes, as a patch that `git apply` takes. */
  patch: string;
}

export async function applyFixes(_report: Report, _options: FixOptions = {}): Promise<FixResult> {
  return { applied: [], skipped: [], files: [], patch: "" };
}

export interface InitOptions {
  /** What the other paths are relative to. */
  dir: string;
  /** The template's file; by default deferror.tmpl. */
  output?: string;
  preset?: PresetName;
  /** A folder for the Go helper package. */
  helpers?: string;
  force?: boolean;
}

export interface InitResult {
  /** Relative to `dir`. */
  written: string[];
  /** Files that were there already and are left as they are. */
  kept: string[];
}

export async function init(_options: InitOptions): Promise<InitResult> {
  return { written: [], kept: [] };
}
