import fs from "node:fs";
import path from "node:path";
import { fileURLToPath } from "node:url";

/** The installed package's folder. This file lies one folder below it when bundled, and two in the sources. */
export const packageRoot = findRoot(path.dirname(fileURLToPath(import.meta.url)));

export const prebuiltDir = path.join(packageRoot, "prebuilt", `${process.platform}-${process.arch}`);

export const goSourcesDir = path.join(packageRoot, "go-analyzers");

export const VETTOOL_NAME = process.platform === "win32" ? "govet-defer-vettool.exe" : "govet-defer-vettool";

function findRoot(here: string): string {
  const parent = path.dirname(here);
  return path.basename(parent) === "ts" && !fs.existsSync(path.join(parent, "package.json"))
    ? path.dirname(parent)
    : parent;
}
