// A commit hook names whatever is staged, and an editor whatever is open, also files for another platform or tag.
import path from "node:path";
import type { Note } from "../core/model.ts";
import type { VetRequest } from "../core/request.ts";
import { type Sources, sourcesIn } from "../core/source-text.ts";
import { moduleContext } from "../toolchain/module-context.ts";
import { type BuildChoice, buildFor, usesCgo } from "../workspace/constraints.ts";
import { locate } from "../workspace/paths.ts";
import type { VetProblem } from "../workspace/problems.ts";
import { skipNote } from "../workspace/skipped.ts";
import { goFilesIn } from "../workspace/walk.ts";
import type { VetResult } from "./types.ts";

type Run = (request: VetRequest) => Promise<VetResult>;

/** Runs the request, and then each named file that it left out under the platform and tags that the file needs. */
export async function withOtherBuilds(request: VetRequest, run: Run): Promise<VetResult> {
  const first = await run(request);
  const named = new Set(request.named ?? request.targets.map((target) => path.resolve(request.dir, target)));
  const leftOut = first.unchecked.filter((file) => named.has(file));
  if (leftOut.length === 0) return first;

  const sources = sourcesIn(request.dir, request.overlay);
  let { files, errors } = first;
  const reasons = new Map<string, string>();
  for (const { choice, targets } of await groupByBuild(leftOut, request, sources)) {
    const { platform, tags } = choice;
    const result = await run({ ...request, targets, tags, platforms: [platform.name], shard: undefined });
    files = files.concat(result.files);
    for (const file of targets) {
      const causes = result.errors.filter(({ costs = [] }) => costs.includes(file));
      const excuse = causes.find((cause) => !isOwnFault(cause, targets, choice, sources));
      if (excuse) reasons.set(file, `its package cannot be loaded for ${describe(choice)}: ${excuse.message}`);
      else errors = errors.concat(causes.filter((cause) => !errors.includes(cause)));
    }
  }

  const settled = new Set([...files.map((file) => file.path), ...errors.flatMap(({ costs = [] }) => costs)]);
  const notes = leftOut
    .filter((file) => !settled.has(file))
    .map(
      (file): Note =>
        skipNote(file, reasons.get(file) ?? "its build constraints match no build that can be checked here"),
    );
  return {
    ...first,
    files,
    errors,
    notes: [...(first.notes ?? []), ...notes],
    unchecked: first.unchecked.filter((file) => !settled.has(file)),
  };
}

async function groupByBuild(files: string[], request: VetRequest, sources: Sources) {
  const contexts = new Map<string, Awaited<ReturnType<typeof moduleContext>>>();
  const groups = new Map<string, { choice: BuildChoice; targets: string[] }>();
  for (const file of files) {
    const { dir, module: home = dir } = locate(path.dirname(file));
    const context = contexts.get(home) ?? (await moduleContext(home, request.signal));
    contexts.set(home, context);
    const choice = buildFor(path.basename(file), sources(file).bytes.toString(), context.go, request.tags);
    if (!choice) continue;
    const group = groups.get(describe(choice)) ?? { choice, targets: [] };
    groups.set(describe(choice), group);
    group.targets.push(file);
  }
  return groups.values();
}

const describe = ({ platform, tags }: BuildChoice) =>
  tags.length > 0 ? `${platform.name} with --tags ${tags.join(",")}` : platform.name;

/**
 * The build is our guess, so valid code may fail in it: it needs cgo, or more tags, or it only lists tools. An error
 * counts only if it lies in a named file, and none of these can explain it.
 */
function isOwnFault(
  { file, message }: VetProblem,
  named: string[],
  { platform }: BuildChoice,
  sources: Sources,
): boolean {
  if (file === undefined || !named.includes(file)) return false;
  if (/is a program|build constraints exclude|found packages/.test(message)) return false;
  if (!/undefined|missing method/.test(message)) return true;

  // What is missing may be declared in a file that this build leaves out too.
  const dir = path.dirname(file);
  const others = goFilesIn(dir)
    .map((name) => path.join(dir, name))
    .filter((other) => !named.includes(other))
    .map((other) => sources(other).bytes.toString());
  const [, missing] = /undefined: ([\p{L}\p{N}_]+)(?![\p{L}\p{N}_.])/u.exec(message) ?? [];
  if (missing) return !others.some((source) => new RegExp(`\\b${missing}\\b`).test(source));
  return platform.env.CGO_ENABLED === "1" || !others.some(usesCgo);
}
