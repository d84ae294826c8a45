// The parts that plans share, as go-analyzers/internal/fixplan writes and describes them. Offsets count bytes.
// Each file in kinds/ declares its own edit.

/** An edit, with the planner's verdict on it. */
export interface Plan {
  edit: { kind: string };
  /** What could not be shown. Unless it is empty, it makes the fix a suggestion. */
  reason: string;
  /** The fix wraps the error. */
  wraps: boolean;
  package: string;
  /** Where the innermost function starts, and how many functions lie around it. */
  function: number;
  depth: number;
}

export interface Range {
  start: number;
  end: number;
}

/** How a fix refers to a package. */
export interface Package {
  name: string;
  path: string;
  /** The file has yet to import it. */
  missing: boolean;
}

/** The names that are in use where a fix refers to a package. */
export interface Surround {
  package: string;
  /** Paths by name. */
  imports: Record<string, string>;
  locals: string[];
}

export interface Naming {
  result: string;
  unnamed?: { types: Range[]; error: number; parens: boolean };
  renames: Rename[];
  defines: number[];
  erased: Range[];
  removed: Range[];
}

export interface Rename {
  to: string;
  at: Range;
}

export interface Keep {
  result: string;
  local: string;
  join?: Package;
  failed: boolean;
  statement: number;
  blocks: Range[];
  /** Without it, the statement starts a detour, which the fields after `fresh` describe. */
  value?: Range;
  fresh: boolean;
  uses: Range[];
  operator?: number;
  declare: boolean;
  exits: { statement: Range; before: boolean; failed: boolean }[];
}

export interface Operand {
  at: Range;
  name: string;
}
