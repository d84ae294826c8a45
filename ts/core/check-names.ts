// Written by `npm run generate` from passes.All in go-analyzers. Edit that, not this.

/** Every check, in order of precedence: where two see the same loss, the first that is switched on reports it. */
export const CHECKS = [
  "missingdefer",
  "wrapformat",
  "namedresult",
  "losterror",
  "staleerror",
  "deferclose",
  "deadassign",
  "missingwrap",
  "nilcleanup",
  "skippedcleanup",
  "lostpanic",
  "unreleased",
  "earlyrelease",
] as const;
