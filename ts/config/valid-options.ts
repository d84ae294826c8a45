import * as z from "zod/mini";
import { RULES } from "../core/checks.ts";
import { GovetDeferError } from "../core/error.ts";
import type { Progress } from "../core/model.ts";
import type { AnalyzeOptions } from "./options.ts";
import { settingsShape } from "./settings.ts";
import { nonEmptyString, objectOf, oneOf, validate } from "./validation.ts";

const checkNames = z.optional(z.array(oneOf("check", RULES)));
const flag = z.optional(z.boolean());
const fileOrFalse = z.optional(z.union([nonEmptyString(), z.literal(false)], "expected the name of a file"));

const optionsSchema = objectOf("option", {
  ...settingsShape,
  targets: z.optional(z.array(nonEmptyString())),
  only: checkNames.check(z.refine((names) => names?.length !== 0, "expected the name of at least one check")),
  enable: checkNames,
  disable: checkNames,
  config: fileOrFalse,
  tests: flag,
  baseline: fileOrFalse,
  updateBaseline: flag,
  newFromRev: z.optional(nonEmptyString()),
  shard: z.optional(
    objectOf("key", { index: z.int(), count: z.int() }).check(
      z.refine(({ index, count }) => index >= 1 && index <= count, "expected i/n with i from 1 to n, such as 2/4"),
    ),
  ),
  compile: flag,
  fixes: flag,
  signal: z.optional(z.instanceof(AbortSignal, { error: "expected an AbortSignal" })),
  onProgress: z.optional(
    z.custom<(progress: Progress) => void>((value) => typeof value === "function", "expected a function"),
  ),
}).check(z.refine(({ template, preset }) => !(template && preset), "give a template or a preset, not both"));

export type ValidOptions = z.infer<typeof optionsSchema>;

export function validateOptions(options: AnalyzeOptions): ValidOptions {
  return validate(optionsSchema, options, ({ message }) => new GovetDeferError("INVALID_OPTION", message));
}
