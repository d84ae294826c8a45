import path from "node:path";
import { execa } from "execa";
import { root } from "./stale.mjs";

const GOOS: Record<string, string> = { win32: "windows", sunos: "solaris" };
const GOARCH: Record<string, string> = { x64: "amd64", ia32: "386", ppc64: "ppc64le" };

/** Builds the vettool into prebuilt/, for a platform as Node names it. */
export async function buildVettool(platform: string, arch: string): Promise<void> {
  const outDir = path.join(root, "prebuilt", `${platform}-${arch}`) + path.sep;
  const flags = ["-trimpath", "-buildvcs=false", "-ldflags=-s -w", "-o", outDir];
  await execa("go", ["build", ...flags, "./cmd/govet-defer-vettool"], {
    cwd: path.join(root, "go-analyzers"),
    // Without cgo the binary is static, and runs under any C library.
    env: {
      CGO_ENABLED: "0",
      GOWORK: "off",
      GOFLAGS: "-mod=readonly",
      GOOS: GOOS[platform] ?? platform,
      GOARCH: GOARCH[arch] ?? arch,
    },
    stderr: "inherit",
  });
}
