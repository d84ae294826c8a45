export { applyFixes } from "./apply/index.ts";
export type { FixOptions, FixRecord, FixResult, SkippedFix } from "./apply/types.ts";
export { type InitOptions, type InitResult, init } from "./init.ts";
export { type Origin, rememberOrigin } from "./origin.ts";
export { planFixes } from "./plan-fixes.ts";
export { loadTemplate, type Template } from "./template.ts";
