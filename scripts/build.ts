// Builds the vettool and the addon into prebuilt/, and the command line and the API into dist/.
import path from "node:path";
import { ExecaError } from "execa";
import { buildAddon } from "./build-addon.ts";
import { buildVettool } from "./build-vettool.ts";
import { bundle } from "./bundle.ts";
import { ifStale, root } from "./stale.mjs";

const prebuilt = `prebuilt/${process.platform}-${process.arch}`;
const ADDON = {
  inputs: [
    "native",
    "go-analyzers/gosource",
    "go-analyzers/internal/model/code",
    "go-analyzers/cmd/gosource-archive",
    "go-analyzers/go.mod",
    "scripts/build-addon.ts",
  ],
  outputs: [`${prebuilt}/gosource.node`],
};
const BUNDLE = { inputs: ["ts", "package.json", "package-lock.json", "scripts"], outputs: ["dist"] };

try {
  console.error("Building the vettool");
  await buildVettool(process.platform, process.arch);
} catch (error) {
  if (!(error instanceof ExecaError)) throw error;
  console.error(error.code === "ENOENT" ? "Go was not found on PATH. Install Go 1.22 or later." : error.shortMessage);
  process.exit(1);
}

// Everything works without the addon, so a machine that has only Go can still install from git.
await ifStale("addon", ADDON, () => {
  console.error("Building the addon");
  return buildAddon(path.join(root, prebuilt));
}).catch((error: Error) => console.error(`${error.message}\nGoing on without the addon; the vettool does its work.`));

await ifStale("bundle", BUNDLE, () => {
  console.error("Bundling the command line and the API");
  return bundle();
});
