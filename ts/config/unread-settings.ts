// Finds the files that look like settings, but that this run did not read.
import fs from "node:fs";
import path from "node:path";
import { distance } from "fastest-levenshtein";
import { parse } from "jsonc-parser";
import type { Note } from "../core/model.ts";
import { leavesFolder, relativePath } from "../core/relative-path.ts";
import { ancestors, folderOf, upToRepository } from "./search-path.ts";
import { MANIFEST, MANIFEST_KEY, SETTINGS_FILE } from "./settings-file.ts";
import { namesIn, realPathIfAny } from "./spelling.ts";

export interface SettingsSearch {
  /** The folder at which the search began. */
  root: string;
  /** The settings file that it found. */
  found?: string;
  baseline?: string;
}

const OUR_NAME = /^\.?go[-_.]?vet[-_.]?defer/i;
const SETTINGS_ENDING = /^(rc|[-.]config|[-.]settings)?(\.(json[c5]?|ya?ml|toml|[cm]?[jt]s))?(\.txt)?$/i;

/** Looks in the folders of the checked files, and in those above them. */
export function unreadSettings({ root, found, baseline }: SettingsSearch, checked: string[]): Note[] {
  const folders = new Set(upToRepository(root));
  for (const folder of new Set(checked.map((file) => path.dirname(file)))) {
    if (leavesFolder(relativePath(root, folder))) continue;
    for (const each of ancestors(folder)) if (each.length > root.length) folders.add(each);
  }

  const known = new Set([found, baseline].map((file) => file && realPathIfAny(file)));
  const notes: Note[] = [];
  for (const folder of folders) {
    for (const name of namesIn(folder)) {
      const file = path.join(folder, name);
      const why = name === MANIFEST ? whyNotManifest(file) : whyNot(name);
      if (!why || folderOf(file) !== folder || known.has(realPathIfAny(file))) continue;
      // Settings above those that were read are simply overridden.
      const isOuter = why === ONE_FILE && found && path.dirname(found).startsWith(folder + path.sep);
      if (!isOuter) notes.push({ kind: "settings", file, message: `not read: ${why}` });
    }
  }
  return notes;
}

const ONE_FILE = 'a run reads one settings file. Put these settings into its "overrides", or check this folder alone.';

function whyNot(name: string): string | undefined {
  if (name === SETTINGS_FILE) return ONE_FILE;
  const ending = OUR_NAME.test(name) ? name.replace(OUR_NAME, "") : undefined;
  // With no dot and no ending, it is a program or a script.
  const hasOurName = ending !== undefined && SETTINGS_ENDING.test(ending) && (ending !== "" || name.startsWith("."));
  const isMisspelt = name.endsWith(".json") && distance(name, SETTINGS_FILE) <= 2;
  return hasOurName || isMisspelt ? `the settings file must be named ${SETTINGS_FILE}.` : undefined;
}

function whyNotManifest(file: string): string | undefined {
  try {
    const text = fs.readFileSync(file, "utf8");
    const keys = /vet.?defer/i.test(text) ? Object.keys(parse(text.trimStart()) ?? {}) : [];
    if (keys.includes(MANIFEST_KEY)) return ONE_FILE;
    const near = keys.find((key) => OUR_NAME.test(key));
    return near && `the key "${near}" must be named "${MANIFEST_KEY}".`;
  } catch {
    return undefined;
  }
}
