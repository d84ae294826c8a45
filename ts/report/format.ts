import type { Report } from "../core/model.ts";
import type { Sources } from "../core/source-text.ts";

export interface FormatContext {
  /** What the report's paths are relative to. */
  dir: string;
  sources: Sources;
  color: boolean;
  /** Warnings were taken out of the report. */
  quiet?: boolean;
  /** The terminal's width, or Infinity for a file or a pipe. */
  columns: number;
}

/** Yields the output piece by piece, so that no report is too large for one string. */
export type Formatter = (report: Report, context: FormatContext) => Iterable<string> | AsyncIterable<string>;
