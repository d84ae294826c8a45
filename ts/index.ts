export { analyze } from "./analyze.ts";
export { CHECKS, type CheckName } from "./checks.ts";
export type { AnalyzeOptions } from "./config/options.ts";
export { type ErrorCode, GovetDeferError } from "./error.ts";
export { type Explanation, explain } from "./explain.ts";
export {
  applyFixes,
  type FixOptions,
  type FixRecord,
  type FixResult,
  type InitOptions,
  type InitResult,
  init,
  type SkippedFix,
} from "./fixes/index.ts";
export type { PresetName } from "./fixes/presets.ts";
export type { Diagnostic, Edit, Fix, Problem, Progress, Related, Report, Severity } from "./model.ts";
export type { Helper } from "./vet/types.ts";
