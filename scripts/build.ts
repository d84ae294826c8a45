import { build } from "esbuild";
import { execa } from "execa";

const platform = `${process.platform}-${process.arch}`;
await execa("go", ["build", "-trimpath", "-o", `../prebuilt/${platform}/`, "./cmd/govet-defer-vettool"], {
  cwd: "go-analyzers",
  env: { CGO_ENABLED: "0" },
  stdio: "inherit",
});
await build({
  entryPoints: { index: "ts/index.ts", cli: "ts/cli/main.ts" },
  outdir: "dist",
  bundle: true,
  splitting: true,
  format: "esm",
  platform: "node",
  packages: "external",
});
