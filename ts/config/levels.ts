export const LEVELS = ["error", "warn", "off"] as const;

/** A severity, as the settings give it. */
export type Level = (typeof LEVELS)[number];
