/** Why nothing could run. Programs may rely on these values. */
export type ErrorCode =
  | "ABORTED"
  | "GO_NOT_FOUND"
  | "GO_TOO_OLD"
  | "GO_FAILED"
  | "VETTOOL_BUILD_FAILED"
  | "CACHE_UNUSABLE"
  | "TARGET_NOT_FOUND"
  | "NO_GO_CODE"
  | "INVALID_OPTION"
  | "INVALID_CONFIG"
  | "INVALID_TEMPLATE"
  | "INVALID_BASELINE"
  | "GIT_FAILED"
  | "FILE_EXISTS"
  | "WRITE_FAILED";

/** A failure that a user can mend. Its message says what happened and what to do. */
export class GovetDeferError extends Error {
  override readonly name = "GovetDeferError";
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
  }
}
