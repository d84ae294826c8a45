import { existsSync } from "node:fs";
import path from "node:path";
import { root } from "../stale.mjs";

export interface Contender {
  name: string;
  command: [string, ...string[]];
}

export const CLI = path.join(root, "dist", "cli.js");

export const PEERS = ["errcheck", "staticcheck", "ineffassign"];

/** Ours first, then the peers that are on PATH. */
export function contenders(only?: string[]): Contender[] {
  const all: Contender[] = [
    { name: "govet-defer", command: [process.execPath, CLI, "./..."] },
    { name: "--compile", command: [process.execPath, CLI, "--compile", "./..."] },
    ...PEERS.filter(isOnPath).map((name): Contender => ({ name, command: [name, "./..."] })),
  ];
  const names = all.map(({ name }) => name);
  const unknown = only?.find((name) => !names.includes(name));
  if (unknown !== undefined) throw new Error(`cannot time ${unknown}. There are ${names.join(", ")}.`);
  return all.filter(({ name }) => only?.includes(name) ?? true);
}

export function isOnPath(name: string): boolean {
  const file = process.platform === "win32" ? `${name}.exe` : name;
  return (process.env.PATH ?? "").split(path.delimiter).some((folder) => existsSync(path.join(folder, file)));
}
