import { createHash } from "node:crypto";

/** In hex, as the vettool gives it for the bytes that it checked. */
export function sha256(content: Uint8Array | string): string {
  return createHash("sha256").update(content).digest("hex");
}
