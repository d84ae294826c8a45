import type { CheckName } from "../core/checks.ts";
import type { Note, Span } from "../core/model.ts";
import type { VetProblem } from "../workspace/index.ts";

export interface VetResult {
  /** Each file in scope that was checked, once, whatever the number of variants and platforms that hold it. */
  files: CheckedFile[];
  /** With absolute paths. Each cause stands once. */
  errors: VetProblem[];
  /** The files in scope that build constraints left out on every platform, as absolute paths. */
  unchecked: string[];
  /** Why named files were skipped, and which embedded files are missing, with absolute paths. */
  notes?: Note[];
}

export interface CheckedFile {
  /** Absolute, as the user reaches it: never a cgo output, an overlay copy or the name in a //line directive. */
  path: string;
  /** Hex SHA-256 of the bytes that were checked. */
  sha256: string;
  generated: boolean;
  pkgPath: string;
  /** Absent for a file outside any module. */
  module?: { dir: string; path: string };
  /** The findings of every check, whether or not it is switched on. */
  findings: RawFinding[];
  /** The file's `//govet-defer:ignore` comments. */
  directives: Directive[];
  /** What its package can tell of the entries of `helpers`, by index. `fault` is empty for a correct one. */
  helpers?: { entry: number; fault: string }[];
}

export interface RawFinding extends Span {
  check: CheckName;
  message: string;
  /** The enclosing declared function, as `Save` or `Store.Save`; empty at package level. */
  function: string;
  /** `path` is absolute, and may name another package's file. */
  related: (Span & { path: string; message: string })[];
  /** Findings of different checks in one file that share one of these numbers are one defect. */
  losses: number[];
  /** Reported only under the `strictClose` setting. */
  strict: boolean;
  /** It loses no error, or only that of closing something which was only read. */
  minor: boolean;
  /** A comment silences it. */
  silenced: boolean;
  /** What a fix needs, which only `fixes/` reads. Its offsets count the real file's bytes. */
  plan?: unknown;
}

export interface Directive extends Span {
  /** The names as written, which may be unknown ones. */
  checks: string[];
  /** The indexes in the file's `findings` of those that it silences. */
  silences: number[];
}
