import fs from "node:fs";
import { execa } from "execa";
import type { Contender } from "./contenders.ts";

export interface Sample {
  seconds: number;
  /** The most that all its processes held at once. It is 0 where there is no /proc. */
  bytes: number;
}

/** Looking more often would take a noticeable share of a core from what is timed. */
const POLL_MS = 100;

/** The exit codes of a run that got to its end. Findings give 1, or 3 in ineffassign. */
const FINISHED = [0, 1, 3];

/** Runs a command once. */
export async function measure(
  [program, ...args]: Contender["command"],
  options: { cwd?: string; env?: Record<string, string> } = {},
): Promise<Sample> {
  const started = performance.now();
  const child = execa(program, args, { ...options, stdin: "ignore", stdout: "ignore", reject: false });
  let bytes = 0;
  const poll = setInterval(() => {
    bytes = Math.max(bytes, residentBytes(child.pid));
  }, POLL_MS);
  const result = await child;
  const seconds = (performance.now() - started) / 1000;
  clearInterval(poll);
  if (!FINISHED.includes(result.exitCode ?? -1)) throw new Error(result.message);
  return { seconds, bytes };
}

/** Of a process and all its descendants. Pages that they share count once for each. */
function residentBytes(top: number | undefined): number {
  const pids = fs.existsSync("/proc/self/status") ? fs.readdirSync("/proc").filter((name) => /^\d+$/.test(name)) : [];
  const processes = pids.flatMap(describe);
  const total = ({ pid, bytes }: Process): number =>
    processes.filter(({ parent }) => parent === pid).reduce((sum, child) => sum + total(child), bytes);
  const first = processes.find(({ pid }) => pid === top);
  return first ? total(first) : 0;
}

interface Process {
  pid: number;
  parent: number;
  bytes: number;
}

function describe(pid: string): Process[] {
  try {
    const status = fs.readFileSync(`/proc/${pid}/status`, "latin1");
    const number = (field: RegExp) => Number(field.exec(status)?.[1] ?? 0);
    return [{ pid: Number(pid), parent: number(/^PPid:\s*(\d+)/m), bytes: number(/^VmRSS:\s*(\d+)/m) * 1024 }];
  } catch {
    // It has just ended.
    return [];
  }
}

export function median(values: number[]): number {
  const sorted = values.toSorted((a, b) => a - b);
  const middle = (sorted.length - 1) / 2;
  return ((sorted[Math.floor(middle)] ?? Number.NaN) + (sorted[Math.ceil(middle)] ?? Number.NaN)) / 2;
}
