import { existsSync } from "node:fs";
import path from "node:path";
import { resolveConfig } from "../config/index.ts";
import type { AnalyzeOptions } from "../config/options.ts";
import { MANIFEST, MANIFEST_KEY, SETTINGS_FILE } from "../config/settings-file.ts";
import { relativePath } from "../core/relative-path.ts";

/** How later runs come to use the baseline that this one is about to create. Nothing if the settings see to that. */
export async function adviceOnFirstBaseline(dir: string, options: AnalyzeOptions): Promise<string | undefined> {
  if (!options.updateBaseline || !options.baseline) return undefined;
  const file = path.resolve(dir, options.baseline);
  if (existsSync(file)) return undefined;
  const plain = await resolveConfig(dir, { ...options, baseline: undefined, updateBaseline: false });
  if (plain.baseline?.file === file) return undefined;

  const settings = plain.settingsFile ?? path.join(dir, SETTINGS_FILE);
  const entry = `"baseline": ${JSON.stringify(relativePath(path.dirname(settings), file))}`;
  const name = relativePath(dir, settings);
  const where = path.basename(settings) === MANIFEST ? `the "${MANIFEST_KEY}" key of ${name}` : name;
  const step = plain.settingsFile ? `put ${entry} in ${where}` : `write { ${entry} } to ${where}`;
  return `To hide these findings in later runs, pass --baseline ${options.baseline}, or ${step}.`;
}
