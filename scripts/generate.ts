// Writes schema.json and docs/checks/.
import { mkdir, writeFile } from "node:fs/promises";
import path from "node:path";
import { generatedFiles } from "./generated-files.ts";
import { root } from "./stale.mjs";

for (const [name, text] of Object.entries(await generatedFiles())) {
  await mkdir(path.dirname(path.join(root, name)), { recursive: true });
  await writeFile(path.join(root, name), text);
}
