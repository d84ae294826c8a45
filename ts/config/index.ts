// Joins options, environment and settings into the one value that the later stages read.
import { existsSync } from "node:fs";
import path from "node:path";
import { RULES, type RuleName, UNUSED_IGNORE } from "../core/checks.ts";
import { GovetDeferError } from "../core/error.ts";
import type { Severity } from "../core/model.ts";
import type { VetRequest } from "../core/request.ts";
import type { AnalyzeOptions } from "./options.ts";
import { ancestors, commonFolder, folderOf } from "./search-path.ts";
import type { Settings } from "./settings.ts";
import { findSettings, readSettings, type SettingsFile } from "./settings-file.ts";
import { DEFAULT_PRESET, type TemplateSource } from "./template-source.ts";
import { type ValidOptions, validateOptions } from "./valid-options.ts";

export interface Config {
  request: VetRequest;
  /** The deepest folder that holds all targets. */
  root: string;
  /** The checks that are switched on. */
  severities: Map<RuleName, Severity>;
  /** The checks whose ignore comments are reported when they silence nothing. */
  audited: Set<string>;
  /** Present when missingwrap is on. */
  template?: TemplateSource;
  strictClose: boolean;
  generated: boolean;
  exclude: { dir: string; globs: string[] }[];
  baseline?: { file: string; update: boolean };
  newFromRev?: string;
  fixes: boolean;
}

export async function resolveConfig(folder: string, given: AnalyzeOptions): Promise<Config> {
  const dir = existingFolder(folder);
  const options = validateOptions(given);
  const targets = options.targets ?? [];
  const root = commonFolder(dir, targets);
  const file = (await settingsFor(options, dir, root)) ?? { dir, settings: {} };
  const { settings } = file;
  const template = templateFor(options, file, dir, root);

  const levels = levelsOf(options, settings, template !== undefined);
  const severities = switchedOn(levels, options);
  // Asking for the comments alone must not switch off the checks that they are judged by.
  const audited = options.only?.includes(UNUSED_IGNORE) ? switchedOn(levels, { ...options, only: undefined }) : [];

  return {
    request: {
      dir,
      targets,
      tags: options.tags ?? settings.tags ?? [],
      platforms: options.platforms ?? settings.platforms ?? [],
      tests: options.tests ?? true,
      helpers: options.helpers ?? settings.helpers ?? [],
      compile: options.compile,
      shard: options.shard,
      signal: options.signal,
      onProgress: options.onProgress,
    },
    root,
    severities,
    audited: new Set([...severities, ...audited].map(([rule]) => rule)),
    template: severities.has("missingwrap") ? (template ?? { preset: DEFAULT_PRESET }) : undefined,
    strictClose: options.strictClose ?? settings.strictClose ?? false,
    generated: options.generated ?? settings.generated ?? false,
    exclude: [
      { dir: file.dir, globs: settings.exclude ?? [] },
      { dir, globs: options.exclude ?? [] },
    ].filter(({ globs }) => globs.length > 0),
    baseline: baselineFor(options, file, dir),
    newFromRev: options.newFromRev,
    fixes: options.fixes ?? true,
  };
}

function existingFolder(folder: string): string {
  if (typeof folder !== "string") throw new GovetDeferError("INVALID_OPTION", "dir: expected the path of a folder");
  const dir = path.resolve(folder);
  const found = folderOf(dir);
  if (found === dir) return dir;
  const cause = found ? "is a file. Give its folder, and name the file in `targets`." : "does not exist";
  throw new GovetDeferError("TARGET_NOT_FOUND", `${dir} ${cause}`);
}

async function settingsFor({ config }: ValidOptions, dir: string, root: string): Promise<SettingsFile | undefined> {
  if (config === false) return undefined;
  if (config !== undefined) return readSettings(path.resolve(dir, config));
  return findSettings(new Set([...ancestors(root), ...ancestors(dir)]));
}

function templateFor(options: ValidOptions, file: SettingsFile, dir: string, root: string): TemplateSource | undefined {
  if (options.template) return { file: path.resolve(dir, options.template) };
  if (options.preset) return { preset: options.preset };
  if (process.env.DFRR_FILE) return { file: path.resolve(dir, process.env.DFRR_FILE) };
  if (file.settings.template) return { file: path.resolve(file.dir, file.settings.template) };
  if (file.settings.preset) return { preset: file.settings.preset };

  const candidates = [root, dir].flatMap(upToRepository).map((folder) => path.join(folder, "deferror.tmpl"));
  const found = candidates.find((candidate) => existsSync(candidate));
  return found ? { file: found } : undefined;
}

/** A stray template above the repository must not switch a check on. */
function upToRepository(folder: string): string[] {
  const folders = ancestors(folder);
  const top = folders.findIndex((each) => existsSync(path.join(each, ".git")));
  return top < 0 ? folders : folders.slice(0, top + 1);
}

type Levels = NonNullable<Settings["checks"]>;

function levelsOf(options: ValidOptions, settings: Settings, hasTemplate: boolean): Levels {
  const levels: Levels = { missingwrap: hasTemplate ? "error" : "off", [UNUSED_IGNORE]: "warn", ...settings.checks };
  // A template given for this one run is meant to be used.
  if ((options.template || options.preset) && levels.missingwrap === "off") levels.missingwrap = "error";
  return { ...levels, ...options.checks };
}

function switchedOn(levels: Levels, { only, enable, disable }: ValidOptions): Map<RuleName, Severity> {
  const isOn = (rule: RuleName) => {
    if (disable?.includes(rule)) return false;
    if (enable?.includes(rule) || only?.includes(rule)) return true;
    // Under `only`, the comments of the chosen checks are still judged.
    return levels[rule] !== "off" && (!only || rule === UNUSED_IGNORE);
  };
  return new Map(RULES.filter(isOn).map((rule) => [rule, levels[rule] === "warn" ? "warn" : "error"]));
}

function baselineFor(
  options: ValidOptions,
  { dir: settingsDir, settings }: SettingsFile,
  dir: string,
): Config["baseline"] {
  const update = options.updateBaseline ?? false;
  if (options.baseline) return { file: path.resolve(dir, options.baseline), update };
  if (options.baseline !== false && settings.baseline)
    return { file: path.resolve(settingsDir, settings.baseline), update };
  if (!update) return undefined;
  throw new GovetDeferError(
    "INVALID_OPTION",
    'there is no baseline to update. Name its file with --baseline FILE, or in the "baseline" setting.',
  );
}
