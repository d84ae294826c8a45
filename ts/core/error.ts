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

/** A failure that a user can fix. Its message says what happened and what to do. */
export class GovetDeferError extends Error {
  override readonly name = "GovetDeferError";
  readonly code: ErrorCode;

  constructor(code: ErrorCode, message: string, options?: ErrorOptions) {
    super(message, options);
    this.code = code;
  }
}

const SYSTEM_ERRORS: Record<string, string> = {
  ENOENT: "no such file or folder",
  ENOTDIR: "no such file or folder",
  EISDIR: "it is a folder",
  EACCES: "permission denied",
  EPERM: "permission denied",
  EROFS: "the file system is read-only",
  ENOSPC: "the disk is full",
};

/** The `code` of an error from Node's file or process functions, such as "ENOENT". */
export function systemErrorCode(error: unknown): string | undefined {
  return error instanceof Error && "code" in error && typeof error.code === "string" ? error.code : undefined;
}

/** Why a file operation failed, in words, without the system call and path that Node adds. */
export function describeSystemError(error: unknown): string {
  return SYSTEM_ERRORS[systemErrorCode(error) ?? ""] ?? (error instanceof Error ? error.message : String(error));
}
