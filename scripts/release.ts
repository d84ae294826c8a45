// Cross-builds the vettool for every supported platform, and packs the package and the VS Code extension with all of them.
import { rm } from "node:fs/promises";
import path from "node:path";
import { execa } from "execa";
import { buildExtension } from "./build-extension.ts";
import { buildVettool } from "./build-vettool.ts";
import { root } from "./stale.mjs";

const others = ["linux", "darwin", "win32"]
  .flatMap((platform) => ["x64", "arm64"].map((arch) => ({ platform, arch })))
  .filter(({ platform, arch }) => platform !== process.platform || arch !== process.arch);

try {
  for (const { platform, arch } of others) {
    console.error(`Building the vettool for ${platform}-${arch}`);
    await buildVettool(platform, arch);
  }
  await execa("npm", ["pack", ...process.argv.slice(2)], { cwd: root, stdio: "inherit" });
  console.error(await buildExtension(root));
} finally {
  // Left behind, they would go stale and be packed with later sources.
  for (const { platform, arch } of others) {
    await rm(path.join(root, "prebuilt", `${platform}-${arch}`), { recursive: true, force: true });
  }
}
