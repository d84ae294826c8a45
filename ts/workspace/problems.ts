import fs from "node:fs";
import path from "node:path";
import type { Problem } from "../core/model.ts";

export interface VetProblem extends Problem {
  /** The files in scope that went unchecked because of it, as absolute paths. */
  costs?: string[];
}

const PLACE = /^(?:vet: |go: )?((?:[A-Za-z]:)?[^:\n]+\.\w+):(\d+)(?::(\d+))?: (.*)$/s;

/** Reads a message of Go's, which may start with "file:line:column: ". A relative file is one in `cwd`. */
export function parseProblem(text: string, cwd: string): Problem {
  const [, file, line, column, message] = PLACE.exec(text) ?? [];
  if (file === undefined || message === undefined) return { message: text };
  return { message, file: path.resolve(cwd, file), line: Number(line), column: Number(column ?? 1) };
}

/** The problem of a `go` command that could not load the module, or the go.work, in `cwd`. */
export function moduleProblem(text: string, cwd: string, costs: string[]): VetProblem {
  const lines = text.split("\n");
  const placed = lines.map((line) => parseProblem(line, cwd)).find((problem) => problem.file !== undefined);
  const file = ["go.work", "go.mod"].map((name) => path.join(cwd, name)).find((name) => fs.existsSync(name));
  return { ...(placed ?? { message: text.replace(/^go: /, ""), file }), costs };
}
