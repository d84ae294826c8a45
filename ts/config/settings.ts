// What a settings file may hold. schema.json is generated from this.
import * as z from "zod/mini";
import { RULES, type RuleName } from "../core/checks.ts";
import { LEVELS } from "./levels.ts";
import { PRESETS } from "./template-source.ts";
import { nonEmptyString, objectOf, oneOf } from "./validation.ts";

const setting = <T extends z.ZodMiniType>(schema: T, description: string) =>
  z.optional(schema).check(z.describe(description));

const severity = () => oneOf("severity", LEVELS);

const level = z.optional(severity());

const checks = () =>
  objectOf("check", Object.fromEntries(RULES.map((rule) => [rule, level])) as Record<RuleName, typeof level>);

const override = objectOf("key", {
  files: z
    .union(
      [z.array(nonEmptyString()).check(z.minLength(1, "expected at least one glob")), nonEmptyString()],
      "expected a list of globs",
    )
    .check(z.describe("Globs of files and folders, as in exclude.")),
  checks: checks().check(z.describe("The severity of each check in those files.")),
});

const helper = objectOf("key", {
  pkgPath: nonEmptyString().check(z.describe("The import path of the helper's package.")),
  funcName: nonEmptyString().check(z.describe("A function, as Wrap, or a method, as Span.End.")),
  argPos: z
    .int()
    .check(z.gte(0, "expected 0 or more"), z.describe("Which argument it writes through. The first is 0.")),
});

const tag = z.string().check(z.regex(/^[^\s,]+$/, "expected one build tag, with no comma or space"));

const platform = z.string().check(
  z.regex(/^[a-z0-9]+\/[a-z0-9]+$/, {
    error: ({ input }) => `expected os/arch, such as windows/amd64, but found ${JSON.stringify(input)}`,
  }),
);

export const settingsShape = {
  checks: setting(checks(), "The severity of each check. A warning is shown, but does not fail the run."),
  overrides: setting(z.array(override), "Other severities for some files. Where several match, the last wins."),
  minor: setting(severity(), "The highest severity of a minor finding: one that is true, but loses no failure."),
  helpers: setting(
    z.array(helper),
    "Helpers that write to an error and cannot be inferred, such as interface methods.",
  ),
  template: setting(nonEmptyString(), "The template of missingwrap, relative to this file. Switches missingwrap on."),
  preset: setting(oneOf("preset", PRESETS), "A built-in template for missingwrap. Switches missingwrap on."),
  strictClose: setting(z.boolean(), "Report every deferred call that drops an error from Close or Flush."),
  tags: setting(z.array(tag), "Build tags."),
  platforms: setting(z.array(platform), "Platforms to check besides the host's, as os/arch."),
  exclude: setting(z.array(nonEmptyString()), "Globs of files and folders not to report on, relative to this file."),
  generated: setting(z.boolean(), "Report on generated files too. They are never fixed."),
  baseline: setting(nonEmptyString(), "The file of known findings to hide, relative to this file."),
};

export const settingsSchema = objectOf("setting", {
  $schema: setting(z.string(), "Where editors find this schema."),
  ...settingsShape,
});

export type Settings = z.infer<typeof settingsSchema>;
