import type { RuleName } from "../core/checks.ts";
import type { CheckedFile, RawFinding } from "../vet/types.ts";

/** A finding of an analyzer, or one about an ignore comment. */
export type Finding = RawFinding | CommentFinding;

export interface CommentFinding extends Omit<RawFinding, "check" | "losses" | "strict" | "silenced" | "plan"> {
  check: Exclude<RuleName, RawFinding["check"]>;
}

export interface FileFindings {
  file: CheckedFile;
  findings: Finding[];
}
