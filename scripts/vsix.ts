// Builds the VS Code extension into the given folder, or else the clone, and prints the file's path.
import { buildExtension } from "./build-extension.ts";
import { root } from "./stale.mjs";

console.log(await buildExtension(process.argv[2] ?? root));
