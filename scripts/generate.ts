// Writes ts/core/check-names.ts, schema.json and docs/checks/.
import { mkdir, writeFile } from "node:fs/promises";
import path from "node:path";
import { CHECK_NAMES_FILE, checkNamesSource } from "./check-names.ts";
import { root } from "./stale.mjs";

await write(CHECK_NAMES_FILE, await checkNamesSource());
// Imported only now, since it reads the names.
const { generatedFiles } = await import("./generated-files.ts");
for (const [name, text] of Object.entries(await generatedFiles())) await write(name, text);

async function write(name: string, text: string): Promise<void> {
  await mkdir(path.dirname(path.join(root, name)), { recursive: true });
  await writeFile(path.join(root, name), text);
}
