import fs from "node:fs";
import path from "node:path";
import { build } from "esbuild";
import { execa } from "execa";
import { withDir } from "tmp-promise";
import ours from "../package.json" with { type: "json" };
import manifest from "../ts/vscode/manifest.json" with { type: "json" };
import { npmLicences } from "./licences.ts";
import { root } from "./stale.mjs";

/** It brings some hundred packages, so npm fetches it for this job alone. */
const VSCE = "@vscode/vsce@3.9.2";

/** Packs the VS Code extension into `outDir`, with the npm package as its server. Returns the file. */
export async function buildExtension(outDir: string): Promise<string> {
  const { name, version, description, keywords, license } = ours;
  const vsix = path.resolve(outDir, `${name}-${version}.vsix`);
  fs.mkdirSync(outDir, { recursive: true });
  await withDir(
    async ({ path: stage }) => {
      const write = (file: string, text: string) => fs.writeFileSync(path.join(stage, file), text);
      const copy = (from: string, to: string) => fs.cpSync(path.join(root, from), path.join(stage, to));
      const { metafile } = await build({
        absWorkingDir: root,
        entryPoints: ["ts/vscode/extension.ts"],
        outdir: stage,
        bundle: true,
        format: "cjs",
        platform: "node",
        target: "node20.0",
        external: ["vscode"],
        minifySyntax: true,
        minifyWhitespace: true,
        metafile: true,
        logLevel: "warning",
      });
      write("THIRD-PARTY-LICENSES.txt", await npmLicences(Object.keys(metafile.inputs)));
      write("package.json", JSON.stringify({ ...manifest, version, description, keywords, license }, null, 2));
      // The bytecode serves only the Node that made it.
      write(".vscodeignore", "**/*.v8\n**/*.d.ts\n");
      copy("ts/vscode/README.md", "README.md");
      copy("LICENSE", "LICENSE");
      for (const file of await packedFiles()) copy(file, path.join("server", file));

      const vsce = ["vsce", "package", "--no-dependencies", "--allow-missing-repository", "--out", vsix];
      await execa("npm", ["exec", "--yes", "--ignore-scripts", `--package=${VSCE}`, "--", ...vsce], { cwd: stage });
    },
    { unsafeCleanup: true },
  );
  return vsix;
}

async function packedFiles(): Promise<string[]> {
  const { stdout } = await execa("npm", ["pack", "--dry-run", "--json", "--ignore-scripts"], { cwd: root });
  const [{ files }]: [{ files: { path: string }[] }] = JSON.parse(stdout);
  return files.map((file) => file.path);
}
