import path from "node:path";
import { execa } from "execa";
import { prebuiltDir, VETTOOL_NAME } from "../ts/toolchain/layout.ts";

export const CHECK_NAMES_FILE = "ts/core/check-names.ts";

/** The text of that file, which gives TypeScript the vettool's own list of checks. */
export async function checkNamesSource(): Promise<string> {
  const { stdout: names } = await execa(path.join(prebuiltDir, VETTOOL_NAME), ["checks"], { lines: true });
  return `// Written by \`npm run generate\` from passes.All in go-analyzers. Edit that, not this.

/** Every check, in order of precedence: where two see the same loss, the first that is switched on reports it. */
export const CHECKS = [
${names.map((name) => `  ${JSON.stringify(name)},\n`).join("")}] as const;
`;
}
