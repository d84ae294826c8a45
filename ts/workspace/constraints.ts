// Looks for a platform and tags under which Go builds a file. It only proposes: Go itself then says whether it does.
import { type GoEnv, minorVersion } from "../toolchain/go-env.ts";
import { type Platform, platformsOf, tagsOf } from "./platforms.ts";

/** Go's ports, with those first on which most code compiles. */
const PORTS = {
  linux: "amd64 arm64 386 arm riscv64 ppc64le ppc64 s390x loong64 mips mipsle mips64 mips64le",
  darwin: "arm64 amd64",
  windows: "amd64 arm64 386",
  freebsd: "amd64 arm64 386 arm riscv64",
  openbsd: "amd64 arm64 386 arm ppc64 riscv64",
  netbsd: "amd64 arm64 386 arm",
  dragonfly: "amd64",
  solaris: "amd64",
  illumos: "amd64",
  aix: "ppc64",
  android: "arm64 amd64 386 arm",
  ios: "arm64 amd64",
  plan9: "amd64 386 arm",
  js: "wasm",
  wasip1: "wasm",
};
const PLATFORMS = Object.entries(PORTS).flatMap(([os, archs]) => archs.split(" ").map((arch) => `${os}/${arch}`));
const SYSTEMS = new Set([...Object.keys(PORTS), "hurd", "nacl", "zos"]);
const PROCESSORS = new Set([...Object.values(PORTS).flatMap((archs) => archs.split(" ")), "s390", "ppc", "sparc64"]);
const ALSO_COUNTS_AS: Record<string, string> = { android: "linux", ios: "darwin", illumos: "solaris" };
const NOT_UNIX = ["windows", "plan9", "js", "wasip1"];

/** The search tries every choice of this many of a file's tags. */
const MAX_TAGS = 8;

export interface BuildChoice {
  platform: Platform;
  tags: string[];
}

/** The host if it will do, and the fewest changes to `tags`. Nothing for a file that no build takes, as with `ignore`. */
export function buildFor(name: string, source: string, go: GoEnv, tags: string[]): BuildChoice | undefined {
  const tokens = constraintOf(name, source).match(/[\p{L}\p{N}_.]+|&&|\|\||[!()]/gu) ?? [];
  const own = [...new Set(tokens.filter(isCustomTag))].slice(0, MAX_TAGS);
  const flips = Array.from({ length: 2 ** own.length }, (_, bits) => own.filter((_, at) => bits & (1 << at)));
  flips.sort((a, b) => a.length - b.length);
  for (const platform of platformsOf(go, PLATFORMS)) {
    for (const flipped of flips) {
      const chosen = [...tags, ...flipped].filter((tag) => !(tags.includes(tag) && flipped.includes(tag)));
      const set = tagsOf(go, chosen);
      if (holds(tokens, (tag) => set.includes(tag) || isGiven(tag, platform, go))) return { platform, tags: chosen };
    }
  }
  return undefined;
}

/** All that the file's name, its header and its use of cgo ask for, in the syntax of //go:build. */
function constraintOf(name: string, source: string): string {
  const [last = "", before = ""] = name
    .replace(/\..*/, "")
    .replace(/_test$/, "")
    .split("_")
    .slice(1)
    .reverse();
  const inName = PROCESSORS.has(last)
    ? [last, ...(SYSTEMS.has(before) ? [before] : [])]
    : SYSTEMS.has(last)
      ? [last]
      : [];
  const header = /^(?:\s|\/\/.*|\/\*[\s\S]*?\*\/)*/.exec(source)?.[0] ?? "";
  const line = /^\uFEFF?\/\/go:build\s(.*)/m.exec(header)?.[1];
  const oldStyle = Array.from(header.matchAll(/^\/\/\s*\+build\s(.*)/gm), ([, options = ""]) =>
    options.trim().replace(/\s+/g, "||").replaceAll(",", "&&"),
  );
  const parts = [...inName, ...(line ? [line] : oldStyle), ...(usesCgo(source) ? ["cgo"] : [])];
  return parts.map((part) => `(${part})`).join("&&");
}

export const usesCgo = (source: string) => /^\s*(import\s*\(?\s*)?"C"/m.test(source);

function isCustomTag(token: string): boolean {
  const isGos = /^(unix|cgo|gc|gccgo|ignore|boringcrypto|(go1|goexperiment|amd64|arm|arm64|386)\..*)$/.test(token);
  return /^[^&|!()]/.test(token) && !isGos && !SYSTEMS.has(token) && !PROCESSORS.has(token);
}

/** Whether Go sets the tag by itself. */
function isGiven(tag: string, { env: { GOOS, GOARCH, CGO_ENABLED } }: Platform, go: GoEnv): boolean {
  if (tag === "unix") return !NOT_UNIX.includes(GOOS);
  if (tag === "cgo") return CGO_ENABLED === "1";
  if (tag.startsWith("go1.")) return minorVersion(tag) <= minorVersion(go.GOVERSION);
  return [GOOS, ALSO_COUNTS_AS[GOOS], GOARCH, "gc"].includes(tag);
}

function holds(tokens: string[], isSet: (tag: string) => boolean): boolean {
  let at = 0;
  const take = (token: string) => tokens[at] === token && ++at > 0;
  const operands = (operator: string, operand: () => boolean) => {
    const values = [operand()];
    while (take(operator)) values.push(operand());
    return values;
  };
  const any = (): boolean => operands("||", () => !operands("&&", one).includes(false)).includes(true);
  const one = (): boolean => {
    if (take("!")) return !one();
    if (!take("(")) return isSet(tokens[at++] ?? "");
    const value = any();
    take(")");
    return value;
  };
  return any();
}
