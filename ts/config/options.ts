import * as z from "zod/mini";
import { RULES, type RuleName } from "../checks.ts";
import { GovetDeferError } from "../error.ts";
import type { PresetName } from "../fixes/presets.ts";
import type { Progress, Severity } from "../model.ts";
import type { Helper } from "../vet/types.ts";
import { settingsShape } from "./settings.ts";
import { nonEmptyString, objectOf, oneOf, validate } from "./validation.ts";

/** Paths are relative to the `dir` of `analyze`. An option takes the place of the setting of the same name. */
export interface AnalyzeOptions {
  /** Folders, .go files and Go package patterns. By default, every module in `dir`. */
  targets?: readonly string[];
  /** Report just these checks. */
  only?: readonly CheckSelector[];
  enable?: readonly CheckSelector[];
  disable?: readonly CheckSelector[];
  /** Severities, laid over those of the settings. */
  checks?: Partial<Record<RuleName, Severity | "off">>;
  /** The settings file, or false for none. By default, the nearest one. */
  config?: string | false;
  template?: string;
  preset?: PresetName;
  helpers?: readonly Helper[];
  strictClose?: boolean;
  tags?: readonly string[];
  /** Platforms to check besides the host's, as "os/arch". */
  platforms?: readonly string[];
  /** False leaves out test files. */
  tests?: boolean;
  /** Globs, added to those of the settings. */
  exclude?: readonly string[];
  generated?: boolean;
  /** The file of known findings, or false to show those that the settings' baseline hides. */
  baseline?: string | false;
  /** Record this run's findings in the baseline. */
  updateBaseline?: boolean;
  /** Keep only the findings that a change since this git revision touches. */
  newFromRev?: string;
  /** One part of the packages. `index` starts at 1. */
  shard?: { index: number; count: number };
  /** Use plain `go vet`, which compiles the dependencies. */
  compile?: boolean;
  /** False leaves `fixes` empty in every diagnostic, which is faster. */
  fixes?: boolean;
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
}

/** A check's name. Any string passes the compiler, so that a list read at run time needs no cast. */
export type CheckSelector = RuleName | (string & {});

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
    objectOf("key of a shard", { index: z.int(), count: z.int() }).check(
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
