import { existsSync } from "node:fs";
import path from "node:path";
import type { Config } from "../config/index.ts";
import { asSeenFrom, caseRestorer } from "../config/spelling.ts";
import { comparable, relativePath } from "../core/relative-path.ts";
import { sourcesIn } from "../core/source-text.ts";
import type { RawFinding } from "../vet/types.ts";
import { type Entry, readBaseline, writeBaseline } from "./baseline-file.ts";
import type { FileFindings, Finding } from "./finding.ts";
import { lineDigest } from "./line-digest.ts";

export interface Baseline {
  /** Takes out the known findings, after recording all of them if the baseline is being updated. */
  hide(found: FileFindings[]): FileFindings[];
}

const keyOf = (entry: Entry) => comparable([entry.file, entry.function, entry.check, entry.code].join("\0"));

export async function openBaseline(
  { file: baselineFile, update }: NonNullable<Config["baseline"]>,
  { request, rulesFor, minor }: Config,
): Promise<Baseline> {
  const known = await readBaseline(baselineFile, update);
  // Spelt as the checked files are, so that their names do not depend on how the baseline is reached.
  const dir = caseRestorer()(asSeenFrom(request.dir, path.dirname(baselineFile)));
  const sources = sourcesIn(dir, request.overlay);
  const entryOf = (file: string, finding: Finding): Entry => ({
    file,
    function: finding.function,
    check: finding.check,
    code: lineDigest(sources(file), finding.line),
    count: 1,
  });

  return {
    hide(found) {
      const named = found.map((each) => ({ ...each, name: relativePath(dir, asSeenFrom(dir, each.file.path)) }));
      if (update) {
        // A run on one shard, folder or check knows nothing of the rest, so the rest stays.
        const checked = new Map(named.map(({ name, file }) => [comparable(name), file]));
        const outOfSight = (entry: Entry) => {
          const file = checked.get(comparable(entry.file));
          if (!file) return existsSync(path.resolve(dir, entry.file));
          const isHidden = (each: RawFinding) => each.minor && keyOf(entryOf(entry.file, each)) === keyOf(entry);
          return !rulesFor(file.path).severities.has(entry.check) || (minor === "off" && file.findings.some(isHidden));
        };
        const current = named.flatMap(({ name, findings }) => findings.map((finding) => entryOf(name, finding)));
        writeBaseline(baselineFile, [...tally([...known.filter(outOfSight), ...current]).values()]);
        return found.map(({ file }) => ({ file, findings: [] }));
      }
      const allowance = tally(known);
      return named.map(({ file, name, findings }) => ({
        file,
        findings: findings.filter((finding) => {
          const entry = allowance.get(keyOf(entryOf(name, finding)));
          return !entry || entry.count-- <= 0;
        }),
      }));
    },
  };
}

function tally(entries: Entry[]): Map<string, Entry> {
  const totals = new Map<string, Entry>();
  for (const entry of entries) {
    const key = keyOf(entry);
    totals.set(key, { ...entry, count: entry.count + (totals.get(key)?.count ?? 0) });
  }
  return totals;
}
