import path from "node:path";
import type { PresetName, TemplateSource } from "../config/template-source.ts";
import { readTextFile } from "../config/text-file.ts";
import { GovetDeferError } from "../core/error.ts";
import { leavesFolder, relativePath } from "../core/relative-path.ts";
import { GoSource, type Snippet } from "./gosource/index.ts";
import { presetText } from "./presets.ts";

export interface Template {
  /** How messages name it. */
  name: string;
  text: string;
  preset?: PresetName;
}

const TEMPLATE_FILE = { what: "template", code: "INVALID_TEMPLATE", maxBytes: 2 ** 20 } as const;

/** Reads a template, and rejects if Go cannot parse it. A file is resolved against `dir`. */
export async function loadTemplate(
  source: TemplateSource,
  { dir, signal }: { dir: string; signal?: AbortSignal },
): Promise<Template> {
  if ("preset" in source) {
    return { name: `preset ${source.preset}`, text: presetText(source.preset), preset: source.preset };
  }
  const file = path.resolve(dir, source.file);
  const relative = relativePath(dir, file);
  const template = { name: leavesFolder(relative) ? file : relative, text: await readTextFile(file, TEMPLATE_FILE) };
  await new GoSource(dir, signal).render(template, []);
  return template;
}

/**
 * A template that gives Go for no function is broken. One that fails for only some costs just their fixes,
 * which the type-check then rejects by name.
 */
export async function renderTemplate(template: Template, data: object[], go: GoSource): Promise<Snippet[]> {
  const snippets = await go.render(template, data);
  const rendered = snippets.filter(({ code }) => code !== "");
  if (rendered[0]?.problem !== undefined && rendered.every(({ problem }) => problem !== undefined)) {
    throw new GovetDeferError("INVALID_TEMPLATE", rendered[0].problem);
  }
  return snippets;
}
