import path from "node:path";
import { GovetDeferError } from "../core/error.ts";
import type { ChildOptions } from "./child.ts";
import { goOutput } from "./go.ts";
import { parseGoFlags } from "./goflags.ts";

const OLDEST_GO = 22;

const NAMES = [
  "CC",
  "CGO_ENABLED",
  "GOARCH",
  "GOENV",
  "GOFLAGS",
  "GOHOSTARCH",
  "GOHOSTOS",
  "GOMODCACHE",
  "GOOS",
  "GOROOT",
  "GOTOOLCHAIN",
  "GOTOOLDIR",
  "GOVERSION",
  "GOWORK",
] as const;

/** The Go that one folder selects, as `go env` describes it. */
export type GoEnv = Record<(typeof NAMES)[number], string> & { flags: ReadonlyMap<string, string> };

export async function readGoEnv(options: ChildOptions): Promise<GoEnv> {
  const output = await goOutput(["env", "-json", ...NAMES], options);
  let values: Record<(typeof NAMES)[number], string>;
  try {
    values = JSON.parse(output);
  } catch (cause) {
    throw new GovetDeferError(
      "GO_FAILED",
      "`go env -json` did not print JSON. If the go on PATH is a wrapper, it must print nothing itself.",
      {
        cause,
      },
    );
  }
  if (minorVersion(values.GOVERSION) < OLDEST_GO) {
    throw new GovetDeferError(
      "GO_TOO_OLD",
      `${values.GOVERSION || "this Go"} is too old. Install Go 1.${OLDEST_GO} or later.`,
    );
  }
  // Go prints these as they were typed, but cleans the folders of the packages in them.
  for (const name of ["GOMODCACHE", "GOROOT"] as const) values[name] &&= path.resolve(values[name]);
  return { ...values, flags: parseGoFlags(values.GOFLAGS) };
}

/** 26 for "go1.26.8", "go1.26rc1" and "devel go1.26-abcdef". */
export function minorVersion(version: string | undefined): number {
  return Number(/go1\.(\d+)/.exec(version ?? "")?.[1] ?? 0);
}
