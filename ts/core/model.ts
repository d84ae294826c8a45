// The public JSON. Paths are relative, with forward slashes. Lines and columns start at 1; columns and offsets count
// bytes.

export interface Report {
  version: 1;
  diagnostics: Diagnostic[];
  /** What could not be checked. */
  errors: Problem[];
  /** The files that build constraints left out. Absent when there are none. */
  unchecked?: string[];
  /** How many findings the baseline hides. Absent without a baseline. */
  baselined?: number;
  /** What the user should know, but that does not fail the run. Absent when there are none. */
  notes?: Note[];
}

export interface Note {
  /** A named file was skipped, a settings file was not read, a helper has no effect, or a file to embed is missing. */
  kind: "skipped" | "settings" | "helper" | "embed";
  message: string;
  file?: string;
}

export type Severity = "error" | "warn";

/** A range in the real file, in bytes. */
export interface Span {
  line: number;
  column: number;
  endLine: number;
  endColumn: number;
}

export interface Diagnostic extends Span {
  check: string;
  severity: Severity;
  /** No error is lost, or only that of closing something that was only read. */
  minor: boolean;
  message: string;
  file: string;
  related: Related[];
  fixes: Fix[];
}

/** Another place that is involved in a finding. */
export interface Related extends Span {
  message: string;
  file: string;
}

export interface Fix {
  title: string;
  /** False for a suggestion, which is applied only on request. */
  safe: boolean;
  /** Why a suggestion is not safe, in one sentence. Absent from a safe fix. */
  reason?: string;
  /** Hex SHA-256 of the file that the edits are for, so that they are never applied to other bytes. */
  sha256: string;
  edits: Edit[];
}

/** Replaces the bytes from `start` up to `end`. */
export interface Edit {
  file: string;
  start: number;
  end: number;
  text: string;
}

export interface Problem {
  message: string;
  file?: string;
  line?: number;
  column?: number;
}

export interface Progress {
  phase: "finding" | "building" | "checking" | "fixing";
  message: string;
  /** Packages finished and packages in all, where they are known. */
  done?: number;
  total?: number;
}
