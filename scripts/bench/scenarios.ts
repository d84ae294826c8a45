import fs from "node:fs";
import path from "node:path";
import { execa } from "execa";
import { CLI, type Contender } from "./contenders.ts";
import { measure, median, type Sample } from "./measure.ts";

export const SCENARIOS = ["cold", "warm", "after an edit", "after a comment", "Go's cache warm"] as const;

export type Timings = Map<string, Record<(typeof SCENARIOS)[number], Sample[]>>;

interface Course {
  dir: string;
  /** The files that gain a function and a comment, relative to `dir`. */
  edited: string;
  commented: string;
  scratch: string;
  runs: number;
}

/** Short runs vary most, so each round repeats them. */
const REPEATS = 3;

/** A cold run that takes longer than this varies little, and is made only once. */
const LONG_SECONDS = 60;

/** The tools take turns within each round, so that a slow spell of the machine falls on all of them. */
export async function race(tools: Contender[], { dir, edited, commented, scratch, runs }: Course): Promise<Timings> {
  const built = path.join(scratch, "built");
  console.error("Downloading the modules");
  await execa("go", ["list", "-deps", "-test", "./..."], { cwd: dir });

  const timings: Timings = new Map();
  const filled = new Map<string, Record<string, string>>();
  let edits = 0;
  let comments = 0;
  for (let round = 1; round <= runs; round++) {
    for (const { name, command } of tools) {
      console.error(`Round ${round} of ${runs}: ${name}`);
      const samples = timings.get(name) ?? {
        cold: [],
        warm: [],
        "after an edit": [],
        "after a comment": [],
        "Go's cache warm": [],
      };
      timings.set(name, samples);
      const env = filled.get(name) ?? (await newCaches(scratch));
      const run = () => measure(command, { cwd: dir, env });

      const first = await run();
      if (!filled.has(name)) samples.cold.push(first);
      if (first.seconds > LONG_SECONDS) filled.set(name, env);
      for (let i = 0; i < REPEATS; i++) samples.warm.push(await run());
      for (let i = 0; i < REPEATS; i++) {
        const addFunction = (source: string) => `${source}\nfunc init() { println(${++edits}) }\n`;
        samples["after an edit"].push(await whileEdited(path.join(dir, edited), addFunction, run));
      }
      // Each time the declarations move to lines on which no cache has seen them. A peer may compile for a minute.
      const addComment = (source: string) =>
        source.replace(/^package .*\n/m, `$&${"// A comment.\n".repeat(++comments)}`);
      samples["after a comment"].push(await whileEdited(path.join(dir, commented), addComment, run));
    }
    if (round === 1) await build(dir, built, filled.get("errcheck")?.GOCACHE);
    for (const { name, command } of tools) {
      const env = await newCaches(scratch, built);
      timings.get(name)?.["Go's cache warm"].push(await measure(command, { cwd: dir, env }));
    }
  }
  return timings;
}

/** Fills Go's cache as a build of the code and its tests does. A peer that only compiles may have done most of that. */
async function build(dir: string, GOCACHE: string, compiled?: string): Promise<void> {
  console.error("Filling Go's build cache");
  if (compiled) linkTree(compiled, GOCACHE);
  await execa("go", ["list", "-deps", "-test", "-export", "./..."], { cwd: dir, env: { GOCACHE } });
}

async function whileEdited(
  file: string,
  edit: (source: string) => string,
  run: () => Promise<Sample>,
): Promise<Sample> {
  const original = fs.readFileSync(file, "utf8");
  fs.writeFileSync(file, edit(original));
  const sample = await run();
  fs.writeFileSync(file, original);
  return sample;
}

/**
 * The variables that point every tool at empty caches, but for Go's if one is given. The old ones stay until the end:
 * for a minute after many files were deleted, ext4 is much slower to make new ones.
 */
async function newCaches(scratch: string, goCache?: string): Promise<Record<string, string>> {
  const folder = fs.mkdtempSync(path.join(scratch, "caches"));
  const GOCACHE = path.join(folder, "go");
  if (goCache) linkTree(goCache, GOCACHE);
  // What is still being written out would slow the next run.
  await execa("sync", { reject: false });
  return { GOCACHE, GOVET_DEFER_CACHE: path.join(folder, "ours"), STATICCHECK_CACHE: path.join(folder, "staticcheck") };
}

function linkTree(from: string, to: string): void {
  fs.mkdirSync(to);
  for (const entry of fs.readdirSync(from, { withFileTypes: true })) {
    (entry.isDirectory() ? linkTree : fs.linkSync)(path.join(from, entry.name), path.join(to, entry.name));
  }
}

/** The seconds that `govet-defer --version` and `node -e 0` take. */
export async function startUp(): Promise<{ ours: number; node: number }> {
  const ours: number[] = [];
  const node: number[] = [];
  for (let i = 0; i < 21; i++) {
    ours.push((await measure([process.execPath, CLI, "--version"])).seconds);
    node.push((await measure([process.execPath, "-e", "0"])).seconds);
  }
  return { ours: median(ours), node: median(node) };
}
