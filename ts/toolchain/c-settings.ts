import fs from "node:fs";
import path from "node:path";
import type { GoEnv } from "./go-env.ts";

const DEFAULTS = { CGO_CFLAGS: "-O2 -g", CGO_CPPFLAGS: "", PKG_CONFIG: "pkg-config" };

/**
 * The settings for C, from where Go takes them: the environment, then what `go env -w` wrote, then GOROOT/go.env.
 * Asked for any of these, `go env` would first try the C compiler several times.
 */
export function cSettings({ GOENV, GOROOT }: GoEnv): typeof DEFAULTS {
  const stored = new Map([path.join(GOROOT, "go.env"), GOENV].flatMap(settingsIn));
  const read = (name: keyof typeof DEFAULTS) => process.env[name] || stored.get(name) || DEFAULTS[name];
  return { CGO_CFLAGS: read("CGO_CFLAGS"), CGO_CPPFLAGS: read("CGO_CPPFLAGS"), PKG_CONFIG: read("PKG_CONFIG") };
}

/** Like Go, it passes over a file that cannot be read. */
function settingsIn(file: string): [string, string][] {
  try {
    const lines = fs.readFileSync(file, "utf8").matchAll(/^([A-Z]\w*)=(.*)/gm);
    return Array.from(lines, ([, name = "", value = ""]) => [name, value]);
  } catch {
    return [];
  }
}
