import fs from "node:fs";
import { fileURLToPath } from "node:url";
import { execa } from "execa";
import { snapshot } from "../support/project.mjs";

/** The files of a folder in testdata, by name. */
export const fixture = (name) => snapshot(fileURLToPath(new URL(`testdata/${name}`, import.meta.url)));

/** Applies `change` to the text of each Go file. */
export const mapGo = (files, change) =>
  Object.fromEntries(Object.entries(files).map(([name, text]) => [name, name.endsWith(".go") ? change(text) : text]));

export const asOnWindows = (text) => `\uFEFF${text.replaceAll("\n", "\r\n")}`;

/** Runs a Go tool that must succeed, and gives what it prints. */
export const tool = async (cwd, program, ...args) => (await execa(program, args, { cwd })).stdout;

/** Each Go test's name, with "pass" or "fail". */
export async function goTests(cwd) {
  const { stdout, stderr } = await execa("go", ["test", "-vet=off", "-json", "./..."], { cwd, reject: false });
  const events = stdout.split("\n").flatMap((line) => (line.startsWith("{") ? [JSON.parse(line)] : []));
  const ends = events.filter(({ Test, Action }) => Test && ["pass", "fail"].includes(Action));
  if (ends.length === 0) throw new Error(`no Go test ran:\n${stderr}${stdout}`);
  const output = events.map(({ Output }) => Output ?? "").join("");
  return { outcomes: Object.fromEntries(ends.map(({ Test, Action }) => [Test, Action])), output };
}

export const canBuildAddon = process.platform !== "win32" && !fs.existsSync("/etc/alpine-release");

/** The ways to gosource, with the environment that selects each. */
export const BACKENDS = [
  ...(canBuildAddon ? [{ name: "the addon", env: { GOVET_DEFER_NO_ADDON: "" } }] : []),
  { name: "the vettool", env: { GOVET_DEFER_NO_ADDON: "1" } },
];
