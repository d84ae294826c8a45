// Joins options, environment and settings into the one value that the later stages read.
import { existsSync } from "node:fs";
import path from "node:path";
import { GovetDeferError } from "../core/error.ts";
import type { VetRequest } from "../core/request.ts";
import type { Level } from "./levels.ts";
import type { AnalyzeOptions } from "./options.ts";
import { type Rules, ruleBook } from "./rules.ts";
import { ancestors, commonFolder, folderOf, upToRepository } from "./search-path.ts";
import { findSettings, readSettings, type SettingsFile } from "./settings-file.ts";
import { caseRestorer, realPathIfAny } from "./spelling.ts";
import { spellTargets } from "./targets.ts";
import { DEFAULT_PRESET, type TemplateSource } from "./template-source.ts";
import type { SettingsSearch } from "./unread-settings.ts";
import { type ValidOptions, validateOptions } from "./valid-options.ts";

/** The template that is used without being named. */
export const TEMPLATE_FILE = "deferror.tmpl";

export interface Config {
  request: VetRequest;
  /** The deepest folder that holds all targets. */
  root: string;
  /** The file that the settings were read from, if any. */
  settingsFile?: string;
  /** Absent where the settings were named or refused, and not searched for. */
  search?: SettingsSearch;
  /** The rules of a file, by its absolute path. */
  rulesFor(file: string): Rules;
  minor: Level;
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
  const targets = await spellTargets(dir, options.targets ?? []);
  const root = commonFolder(dir, targets);
  const file: SettingsFile = (await settingsFor(options, dir, root)) ?? { dir, settings: {} };
  const { settings } = file;
  const template = templateFor(options, file, dir, root);

  const { rulesFor, mayUse } = await ruleBook(options, file, dir, template !== undefined);
  const baseline = baselineFor(options, file, dir);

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
    settingsFile: file.path,
    search: options.config === undefined ? { root, found: file.path, baseline: baseline?.file } : undefined,
    rulesFor,
    minor: options.minor ?? settings.minor ?? "error",
    template: mayUse("missingwrap") ? (template ?? { preset: DEFAULT_PRESET }) : undefined,
    strictClose: options.strictClose ?? settings.strictClose ?? false,
    generated: options.generated ?? settings.generated ?? false,
    exclude: [
      { dir: file.dir, globs: settings.exclude ?? [] },
      { dir, globs: options.exclude ?? [] },
    ].filter(({ globs }) => globs.length > 0),
    baseline,
    newFromRev: options.newFromRev,
    fixes: options.fixes ?? true,
  };
}

function existingFolder(folder: string): string {
  if (typeof folder !== "string") throw new GovetDeferError("INVALID_OPTION", "dir: expected the path of a folder");
  const dir = path.resolve(folder);
  const found = folderOf(dir);
  if (found === dir) return caseRestorer()(dir);
  const cause = found ? "is a file. Give its folder, and name the file in `targets`." : "does not exist";
  throw new GovetDeferError("TARGET_NOT_FOUND", `${dir} ${cause}`);
}

async function settingsFor({ config }: ValidOptions, dir: string, root: string): Promise<SettingsFile | undefined> {
  if (config === false) return undefined;
  if (config !== undefined) return readSettings(path.resolve(dir, config));
  return findSettings(new Set([root, dir, realPathIfAny(root) ?? root].flatMap(ancestors)));
}

function templateFor(options: ValidOptions, file: SettingsFile, dir: string, root: string): TemplateSource | undefined {
  if (options.template) return { file: path.resolve(dir, options.template) };
  if (options.preset) return { preset: options.preset };
  if (process.env.DFRR_FILE) return { file: path.resolve(dir, process.env.DFRR_FILE) };
  if (file.settings.template) return { file: path.resolve(file.dir, file.settings.template) };
  if (file.settings.preset) return { preset: file.settings.preset };

  // A stray template above the repository must not switch a check on.
  const candidates = [root, dir].flatMap(upToRepository).map((folder) => path.join(folder, TEMPLATE_FILE));
  const found = candidates.find((candidate) => existsSync(candidate));
  return found ? { file: found } : undefined;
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
