import { CHECKS } from "./check-names.ts";

export { CHECKS };

export type CheckName = (typeof CHECKS)[number];

/** Reports ignore comments that silence nothing. It has no analyzer, since only the settings tell what is in use. */
export const UNUSED_IGNORE = "unusedignore";

/** Every name that a finding can carry, and that the settings can switch. */
export const RULES = [...CHECKS, UNUSED_IGNORE] as const;

export type RuleName = (typeof RULES)[number];
