import type { GoEnv } from "../toolchain/go-env.ts";

export interface Platform {
  /** "os/arch". */
  name: string;
  /** The one that Go builds for by default. */
  isDefault: boolean;
  env: { GOOS: string; GOARCH: string; CGO_ENABLED: string };
}

/** Go's default platform, then the further ones. These are checked without cgo, which needs a cross-compiler. */
export function platformsOf(go: GoEnv, further: string[]): Platform[] {
  const own = `${go.GOOS}/${go.GOARCH}`;
  return [...new Set([own, ...further])].map((name) => {
    const [GOOS = "", GOARCH = ""] = name.split("/");
    const isDefault = name === own;
    return { name, isDefault, env: { GOOS, GOARCH, CGO_ENABLED: isDefault ? go.CGO_ENABLED : "0" } };
  });
}

/** The tags of GOFLAGS together with `more`. A -tags flag alone would replace the former. */
export function tagsOf(go: GoEnv, more: string[]): string[] {
  const tags = [go.flags.get("tags") ?? "", ...more].flatMap((list) => list.split(/[\s,]+/));
  return [...new Set(tags)].filter((tag) => tag !== "").sort();
}
