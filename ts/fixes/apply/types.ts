import type { Progress } from "../../core/model.ts";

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

/** A fix, with the place of its finding in the file as it was. */
export interface FixRecord {
  check: string;
  title: string;
  file: string;
  line: number;
  column: number;
}

export interface SkippedFix extends FixRecord {
  /**
   * "rejected": the fixed code does not compile. "changed": the file is not the one that was checked. "protected": it
   * is generated, vendored or in the module cache. "conflict": another fix was in the way.
   */
  reason: "rejected" | "changed" | "protected" | "conflict" | "unwritable";
  /** Why, for the user. */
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

export type Obstacle = Pick<SkippedFix, "reason" | "message">;

export const CHANGED: Obstacle = { reason: "changed", message: "the file has changed since it was checked; run again" };
