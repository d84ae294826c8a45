import type { Outcome } from "./child.ts";

export interface BuildFailure {
  /** What went wrong and what to do. */
  cause: string;
  /** Whether a damaged build cache could explain it. */
  mayBeCache: boolean;
}

/** The first that matches what Go printed. A download can fail on a full disk too, so that comes earlier. */
const CAUSES: [RegExp, string][] = [
  [/no space left|not enough space|quota exceeded/i, "the disk is full."],
  [/out of memory|cannot allocate memory|signal: killed/i, "the build ran out of memory, or was killed."],
  [
    /(?<!dial .*)(permission denied|read-only file system|access is denied|not a directory)/i,
    "Go cannot use a folder that it needs. Check GOMODCACHE, GOPATH and GOVET_DEFER_CACHE.",
  ],
  [/checksum mismatch/, "a downloaded Go module does not match its checksum. Try `go clean -modcache`."],
  [
    /go: download go1|toolchain not available/,
    "Go cannot download the newer Go that the build needs. Install that one.",
  ],
  [
    /GOPROXY|GOSUMDB|dial tcp|\bGet "|reading (https?|file):|verifying module/,
    "Go cannot download the modules that the build needs. Check the network and GOPROXY.",
  ],
  [
    /no such tool|cannot find GOROOT|is not in (std|GOROOT)|does not match go tool version/,
    "this installation of Go is incomplete, or GOROOT points to another one.",
  ],
];

export function explainFailure(program: string, { stderr, startError, ending }: Outcome): BuildFailure {
  if (startError) return { cause: `${program} cannot be started (${startError}).`, mayBeCache: false };
  const known = CAUSES.find(([pattern]) => pattern.test(stderr))?.[1];
  const said = stderr
    .split(/\r?\n/)
    .filter((line) => line !== "" && !line.startsWith("go: downloading "))
    .slice(0, 10);
  const inSources = /\.go:\d+/.test(stderr) && "its sources do not compile. Install govet-defer again.";
  return { cause: [known || inSources || `go build ${ending}.`, ...said].join("\n"), mayBeCache: !known };
}
