import fs from "node:fs";
import path from "node:path";
import { asSeenFrom, caseRestorer } from "./spelling.ts";

/** Expands the wildcards that a shell has left, and spells each path as a walk of `dir` would find it. */
export async function spellTargets(dir: string, targets: readonly string[]): Promise<string[]> {
  const restoreCase = caseRestorer();
  const spelt: string[] = [];
  for (const target of targets) {
    const [, named = target, dots = ""] = /^(.*)([\\/]\.\.\.)$/.exec(target) ?? [];
    const written = path.resolve(dir, named);
    const matches = /[*?]/.test(named) ? (await import("./globs.ts")).expand(written) : [written];
    const files = matches.filter((file) => fs.existsSync(file)).map((file) => restoreCase(asSeenFrom(dir, file)));
    // Messages quote a target as it was typed, where that is right.
    if (files.length === 0 || files[0] === written) spelt.push(target);
    else spelt.push(...files.map((file) => file + dots));
  }
  return spelt;
}
