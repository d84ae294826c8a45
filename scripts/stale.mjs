// Plain JavaScript, since setup.mjs needs it before anything is installed.
import { createHash } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";

export const root = fileURLToPath(new URL("..", import.meta.url));

const stamps = path.join(root, "node_modules", ".cache", "govet-defer");

/**
 * Runs a build step unless its inputs and outputs are as they were after its last run. Paths are from the root.
 * @param {string} name
 * @param {{ inputs: string[], outputs: string[] }} paths
 * @param {() => unknown} step
 */
export async function ifStale(name, { inputs, outputs }, step) {
  const stamp = path.join(stamps, name);
  const before = digest(inputs);
  if (fs.existsSync(stamp) && fs.readFileSync(stamp, "utf8") === before + digest(outputs)) return;
  await step();
  fs.mkdirSync(stamps, { recursive: true });
  fs.writeFileSync(stamp, before + digest(outputs));
}

/** @param {string[]} paths */
function digest(paths) {
  const hash = createHash("sha256").update(process.version);
  /** @param {string} entry */
  const visit = (entry) => {
    const stats = fs.statSync(entry, { throwIfNoEntry: false });
    if (stats?.isDirectory()) {
      for (const name of fs.readdirSync(entry)) if (name !== "testdata") visit(path.join(entry, name));
    } else {
      hash.update(`${entry} ${stats?.size} ${stats?.mtimeMs}\n`);
    }
  };
  for (const each of paths) visit(path.join(root, each));
  return hash.digest("hex");
}
