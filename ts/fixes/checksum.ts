import { createHash } from "node:crypto";

/** As the vettool gives it for the bytes that it checked. */
export function sha256(content: Uint8Array): string {
  return createHash("sha256").update(content).digest("hex");
}
