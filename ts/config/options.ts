import type { RuleName } from "../core/checks.ts";
import type { Progress } from "../core/model.ts";
import type { Helper } from "../core/request.ts";
import type { Level } from "./levels.ts";
import type { PresetName } from "./template-source.ts";

/** Paths are relative to the `dir` of `analyze`. An option takes the place of the setting of the same name. */
export interface AnalyzeOptions {
  /** Folders, .go files and Go package patterns. By default, every module in `dir`. */
  targets?: readonly string[];
  /** Report just these checks. */
  only?: readonly CheckSelector[];
  enable?: readonly CheckSelector[];
  disable?: readonly CheckSelector[];
  /** Severities, laid over those of the settings. */
  checks?: Partial<Record<RuleName, Level>>;
  /** Severities for some files, laid over those of the settings and of `checks`. */
  overrides?: readonly { files: string | readonly string[]; checks: Partial<Record<RuleName, Level>> }[];
  /** The highest severity of a minor finding. */
  minor?: Level;
  /** The settings file, or false for none. By default, the nearest one. */
  config?: string | false;
  template?: string;
  preset?: PresetName;
  helpers?: readonly Helper[];
  strictClose?: boolean;
  tags?: readonly string[];
  /** Platforms to check besides the host's, as "os/arch". */
  platforms?: readonly string[];
  /** False leaves out test files. */
  tests?: boolean;
  /** Globs, added to those of the settings. */
  exclude?: readonly string[];
  generated?: boolean;
  /** The file of known findings, or false to show those that the settings' baseline hides. */
  baseline?: string | false;
  /** Record this run's findings in the baseline. */
  updateBaseline?: boolean;
  /** Keep only the findings that a change since this git revision touches. `main...HEAD` is their merge base. */
  newFromRev?: string;
  /** One part of the packages. `index` starts at 1. */
  shard?: { index: number; count: number };
  /** Use plain `go vet`, which compiles the dependencies. */
  compile?: boolean;
  /** False leaves `fixes` empty in every diagnostic, which is faster. */
  fixes?: boolean;
  signal?: AbortSignal;
  onProgress?: (progress: Progress) => void;
}

/** A check's name. Any string passes the compiler, so that a list read at run time needs no cast. */
export type CheckSelector = RuleName | (string & {});
