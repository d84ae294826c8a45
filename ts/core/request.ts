import type { Progress } from "./model.ts";

/** A helper that inference cannot see, from the `helpers` setting. */
export interface Helper {
  pkgPath: string;
  funcName: string;
  argPos: number;
}

/** What to check, and how. The settings make it, and the workspace and vet stages read it. */
export interface VetRequest {
  /** Absolute. Targets are resolved against it. */
  dir: string;
  /** Folders, .go files and package patterns. None means all of `dir`. */
  targets: string[];
  /** The files to check under another platform or tags if they need that, as absolute paths. By default, the targets. */
  named?: string[];
  tags: string[];
  /** Further platforms than the host's, as "os/arch". */
  platforms: string[];
  tests: boolean;
  helpers: Helper[];
  /** Use plain `go vet`, which compiles the dependencies. */
  compile?: boolean;
  /** Check each named file that is in no module without its siblings. */
  alone?: boolean;
  /** `index` starts at 1. */
  shard?: { index: number; count: number };
  /** Content to check in place of what is on disk, by absolute path. */
  overlay?: ReadonlyMap<string, Uint8Array>;
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
}
