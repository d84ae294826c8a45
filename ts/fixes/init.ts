import { existsSync } from "node:fs";
import { mkdir, writeFile } from "node:fs/promises";
import path from "node:path";
import { DEFAULT_PRESET, type PresetName } from "../config/template-source.ts";
import { describeSystemError, GovetDeferError } from "../core/error.ts";
import { relativePath } from "../core/relative-path.ts";
import { helperSources } from "./helper-sources.ts";
import { presetText } from "./presets.ts";

export interface InitOptions {
  /** What the other paths are relative to. */
  dir: string;
  /** The template's file; by default deferror.tmpl. */
  output?: string;
  preset?: PresetName;
  /** A folder for the Go helper package. */
  helpers?: string;
  force?: boolean;
}

export interface InitResult {
  /** Relative to `dir`. */
  written: string[];
  /** Files that were there already and are left as they are. */
  kept: string[];
  /** The template among the written files, if there is one. */
  template?: string;
}

/** Writes a template, and on request the Go helper package. If one of the files is in the way, it writes none. */
export async function init({ dir, output, preset, helpers, force }: InitOptions): Promise<InitResult> {
  const name = (file: string) => relativePath(dir, file);
  const template = path.resolve(dir, output ?? "deferror.tmpl");
  // A team that adds the helpers later keeps the template that it has.
  const keepsTemplate = helpers !== undefined && !output && !preset && existsSync(template);
  const files = new Map(keepsTemplate ? [] : [[template, presetText(preset ?? DEFAULT_PRESET)]]);
  if (helpers !== undefined) {
    for (const [file, text] of await helperSources(path.resolve(dir, helpers), dir)) files.set(file, text);
  }

  const present = [...files.keys()].filter((file) => existsSync(file)).map(name);
  if (present.length > 0 && !force) {
    const verb = present.length === 1 ? "exists" : "exist";
    throw new GovetDeferError("FILE_EXISTS", `${present.join(", ")} already ${verb}. Pass --force to overwrite.`);
  }
  for (const [file, text] of files) {
    try {
      await mkdir(path.dirname(file), { recursive: true });
      await writeFile(file, text, { flag: force ? "w" : "wx" });
    } catch (cause) {
      throw new GovetDeferError("WRITE_FAILED", `cannot write ${name(file)}: ${describeSystemError(cause)}`, { cause });
    }
  }
  const written = [...files.keys()].map(name);
  return keepsTemplate ? { written, kept: [name(template)] } : { written, kept: [], template: name(template) };
}
