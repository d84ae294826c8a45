// Outside a module a folder is taken as a package, in GOPATH mode, though it may as well be a collection of scripts.
import path from "node:path";
import type { VetRequest } from "../core/request.ts";
import { type Sources, sourcesIn } from "../core/source-text.ts";
import type { VetProblem } from "../workspace/index.ts";
import { locate } from "../workspace/paths.ts";
import { nameSome } from "./results.ts";
import type { VetResult } from "./types.ts";

type Run = (request: VetRequest) => Promise<VetResult>;

const CLASH = /^found packages | redeclared in this block/;
const MISSING =
  /^(?:cannot find package "([^"]+)" in any of|no required module provides package (\S+): go\.mod file not)/;

/** Runs the request, and then on its own each named file that is in no module and forms no package with its siblings. */
export async function withScripts(request: VetRequest, run: Run): Promise<VetResult> {
  const first = await run(request);
  if (first.errors.length + first.unchecked.length === 0) return first;
  const named = new Set(request.targets.map((target) => path.resolve(request.dir, target)));
  const sources = sourcesIn(request.dir, request.overlay);
  const scripts = [...new Set([...first.unchecked, ...first.errors.flatMap(({ costs = [] }) => costs)])].filter(
    (file) => named.has(file) && isOutsideModules(file) && isScript(file, first, sources),
  );
  if (scripts.length === 0) return { ...first, errors: joinMissingImports(first.errors) };

  const alone = await run({ ...request, targets: scripts, alone: true, shard: undefined });
  const isOther = (file: string) => !scripts.includes(file);
  const left = first.errors.flatMap((error) => {
    const costs = error.costs?.filter(isOther);
    return costs?.length === 0 && error.costs?.length ? [] : { ...error, costs };
  });
  return {
    ...first,
    files: [...first.files, ...alone.files],
    errors: joinMissingImports([...left, ...alone.errors]),
    unchecked: [...first.unchecked.filter(isOther), ...alone.unchecked],
  };
}

const isOutsideModules = (file: string) => locate(path.dirname(file)).module === undefined;

function isScript(file: string, { errors }: VetResult, sources: Sources): boolean {
  const clashes = errors.some(({ message, costs }) => costs?.includes(file) && CLASH.test(message));
  return clashes || /^\/\/go:build ignore\s*$/m.test(sources(file).bytes.toString());
}

/** Without a go.mod every import of another project is missing, and all for one reason. */
function joinMissingImports(errors: VetProblem[]): VetProblem[] {
  const missing = errors.filter(({ file, message }) => MISSING.test(message) && file && isOutsideModules(file));
  const [first] = missing;
  if (!first) return errors;
  const imports = missing.map(({ message }) => MISSING.exec(message)?.slice(1).join("") ?? "");
  const joined = {
    ...first,
    message: `cannot find ${nameSome(imports)}: this code is in no module. Run "go mod init" and "go mod tidy" in its top folder, or put what it imports in GOPATH.`,
    costs: [...new Set(missing.flatMap(({ costs = [] }) => costs))].sort(),
  };
  return errors.flatMap((error) => (error === first ? joined : missing.includes(error) ? [] : error));
}
