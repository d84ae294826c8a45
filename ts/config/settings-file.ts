import { existsSync, readFileSync } from "node:fs";
import path from "node:path";
import { GovetDeferError } from "../core/error.ts";
import { parseJson, validateJson } from "./json-file.ts";
import { type Settings, settingsSchema } from "./settings.ts";
import { readTextFile } from "./text-file.ts";

export const SETTINGS_FILE = "govet-defer.json";
export const MANIFEST = "package.json";
export const MANIFEST_KEY = "govet-defer";
const KIND = { what: "settings file", code: "INVALID_CONFIG", maxBytes: 2 ** 20 } as const;

export interface SettingsFile {
  /** Absent where there are no settings. */
  path?: string;
  /** What the paths in the settings are relative to. */
  dir: string;
  settings: Settings;
}

/** Reads the settings of the first of `folders` that has any. */
export async function findSettings(folders: Iterable<string>): Promise<SettingsFile | undefined> {
  for (const folder of folders) {
    const own = path.join(folder, SETTINGS_FILE);
    if (existsSync(own)) return readSettings(own);
    const manifest = path.join(folder, MANIFEST);
    const found = mayHoldSettings(manifest) ? await readIfAny(manifest) : undefined;
    if (found) return found;
  }
  return undefined;
}

export async function readSettings(file: string): Promise<SettingsFile> {
  const found = await readIfAny(file);
  if (!found) throw new GovetDeferError(KIND.code, `${file} has no "${MANIFEST_KEY}" key to read settings from`);
  return found;
}

async function readIfAny(file: string): Promise<SettingsFile | undefined> {
  const json = { path: file, text: await readTextFile(file, KIND), code: KIND.code };
  const inManifest = path.basename(file) === MANIFEST;
  const whole = parseJson(json);
  const value: unknown = inManifest ? Object(whole)[MANIFEST_KEY] : whole;
  if (value === undefined) return undefined;
  const settings = validateJson(json, settingsSchema, value, inManifest ? [MANIFEST_KEY] : []);
  return { path: file, dir: path.dirname(file), settings };
}

/** Somebody else's package.json must not fail our run, however broken, so it is parsed only if it names us as a key. */
function mayHoldSettings(manifest: string): boolean {
  try {
    // Without its zero bytes, UTF-16 reads as ASCII.
    return readFileSync(manifest, "latin1").replaceAll("\0", "").includes(`"${MANIFEST_KEY}"`);
  } catch {
    return false;
  }
}
