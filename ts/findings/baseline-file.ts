import { randomUUID } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import * as z from "zod/mini";
import { parseJson, validateJson } from "../config/json-file.ts";
import { readTextFile } from "../config/text-file.ts";
import { nonEmptyString, objectOf, oneOf } from "../config/validation.ts";
import { RULES } from "../core/checks.ts";
import { describeSystemError, GovetDeferError } from "../core/error.ts";

const VERSION = 1;
const KIND = { what: "baseline", code: "INVALID_BASELINE", maxBytes: 64 * 2 ** 20 } as const;

const entrySchema = objectOf("key", {
  file: nonEmptyString(),
  function: z.string(),
  check: oneOf("check", RULES),
  code: nonEmptyString(),
  count: z.int().check(z.gte(1, "expected 1 or more")),
});

const headerSchema = z.object({
  version: z.literal(VERSION, {
    error: ({ input }) =>
      input === undefined
        ? "missing, so this is not a baseline"
        : typeof input !== "number"
          ? `expected the number ${VERSION}, but found ${JSON.stringify(input)}`
          : `this govet-defer reads baselines of version ${VERSION}, not ${JSON.stringify(input)}. Upgrade it, or delete the file and run --update-baseline.`,
  }),
});

const baselineSchema = objectOf("key", { ...headerSchema.shape, findings: z.array(entrySchema) });

/** `count` findings of one check, on lines of one function whose digest is `code`. `file` is relative to the baseline. */
export type Entry = z.infer<typeof entrySchema>;

/** With `update`, a file that is missing or empty has no entries. A malformed one is never overwritten. */
export async function readBaseline(file: string, update: boolean): Promise<Entry[]> {
  if (!fs.existsSync(file)) {
    if (update) return [];
    throw new GovetDeferError(KIND.code, `the baseline ${file} does not exist. Create it with --update-baseline.`);
  }
  const json = { path: file, text: await readTextFile(file, KIND), code: KIND.code };
  if (update && json.text.trim() === "") return [];
  const value = parseJson(json);
  validateJson(json, headerSchema, value);
  return validateJson(json, baselineSchema, value).findings;
}

/** Writes one sorted entry on each line, which keeps diffs small and merges easy. */
export function writeBaseline(file: string, entries: Entry[]): void {
  const lines = entries.map((entry) => `\n    ${JSON.stringify(entry, Object.keys(entrySchema.shape))}`).sort();
  const text = `{\n  "version": ${VERSION},\n  "findings": [${lines.join(",")}${lines.length > 0 ? "\n  " : ""}]\n}\n`;
  try {
    replaceWhole(fs.existsSync(file) ? fs.realpathSync(file) : file, text);
  } catch (cause) {
    throw new GovetDeferError("WRITE_FAILED", `cannot write the baseline ${file}: ${describeSystemError(cause)}`, {
      cause,
    });
  }
}

/** Renames a finished file into place, so that a killed run or a full disk cannot cost the old entries. */
function replaceWhole(file: string, text: string): void {
  const scratch = `${file}.${randomUUID()}.tmp`;
  fs.mkdirSync(path.dirname(file), { recursive: true });
  try {
    fs.writeFileSync(scratch, text);
    fs.renameSync(scratch, file);
  } finally {
    fs.rmSync(scratch, { force: true });
  }
}
