// A run that is killed cannot remove its scratch folder. The folder's name says whose it is, so that a later run can.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { sha256 } from "../core/checksum.ts";
import { systemErrorCode } from "../core/error.ts";

const NAME = /^govet-defer-(?<pid>\d+)-(?<system>[0-9a-f]{8})-\w{6}$/;

/** After this long, a folder counts as abandoned though its process cannot be looked up. */
const DAY = 24 * 60 * 60 * 1000;

/** How the names of this process's scratch folders start. */
export const scratchPrefix = () => `govet-defer-${process.pid}-${systemId()}-`;

/** Removes this user's scratch folders whose process has ended. */
export function removeAbandonedScratch(): void {
  for (const name of attempt(() => fs.readdirSync(os.tmpdir())) ?? []) {
    const { pid, system } = NAME.exec(name)?.groups ?? {};
    if (pid === undefined) continue;
    const folder = path.join(os.tmpdir(), name);
    attempt(() => {
      const stats = fs.lstatSync(folder);
      if (!stats.isDirectory() || stats.uid !== (process.getuid?.() ?? stats.uid)) return;
      const isAbandoned = system === systemId() ? !isRunning(Number(pid)) : Date.now() - stats.mtimeMs > DAY;
      if (isAbandoned) fs.rmSync(folder, { recursive: true, force: true });
    });
  }
}

/** Machines and containers may share a folder, and a process id means something in only one of them. */
function systemId(): string {
  return sha256(`${os.hostname()} ${attempt(() => fs.readlinkSync("/proc/self/ns/pid"))}`).slice(0, 8);
}

function isRunning(pid: number): boolean {
  try {
    return process.kill(pid, 0);
  } catch (error) {
    return systemErrorCode(error) !== "ESRCH";
  }
}

/** Another run may be removing the same, and nothing here is a reason to fail this one. */
function attempt<T>(action: () => T): T | undefined {
  try {
    return action();
  } catch {
    return undefined;
  }
}
