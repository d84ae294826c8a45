// Runs govet-defer and its peers on the example of each check, and on the corrected example.
import { mkdir, writeFile } from "node:fs/promises";
import path from "node:path";
import { execa } from "execa";
import { withDir } from "tmp-promise";
import { CHECKS } from "../ts/core/checks.ts";
import { explain } from "../ts/report/explain.ts";
import { CLI, type Contender, isOnPath, PEERS } from "./bench/contenders.ts";
import { markdownTable } from "./bench/table.ts";

const HEADINGS = ["Example", "Corrected"];

// missingwrap is a convention, not a bug.
const checks = CHECKS.filter((check) => check !== "missingwrap");
const tools: Contender[] = [
  { name: "govet-defer", command: [process.execPath, CLI, "--no-config", "--format", "text", "./..."] },
  { name: "go vet", command: ["go", "vet", "./..."] },
  ...PEERS.filter(isOnPath).map((name): Contender => ({ name, command: [name, "./..."] })),
];
for (const name of PEERS.filter((peer) => !isOnPath(peer))) console.error(`${name} is not on PATH, and is left out.`);

await withDir(
  async ({ path: dir }) => {
    await writeExamples(dir);
    const columns: string[][] = [];
    for (const tool of tools) {
      const folders = await reportedFolders(tool, dir);
      columns.push(checks.map((check) => verdict(folders, check)));
    }
    const rows = checks.map((check, row) => [check, ...columns.map((column) => column[row] ?? "")]);
    console.log(markdownTable(["example", ...tools.map(({ name }) => name)], rows));
  },
  { prefix: "govet-defer-compare", unsafeCleanup: true },
);

async function writeExamples(dir: string): Promise<void> {
  await writeFile(path.join(dir, "go.mod"), "module example.com/compare\n\ngo 1.22\n");
  for (const check of checks) {
    const { markdown } = await explain(check);
    for (const heading of HEADINGS) {
      const source = markdown.split(`## ${heading}\n\n\`\`\`go\n`)[1]?.split("```")[0];
      if (!source) throw new Error(`The page of ${check} has no code under "${heading}".`);
      await mkdir(path.join(dir, check + heading));
      await writeFile(path.join(dir, check + heading, "example.go"), source);
    }
  }
}

async function reportedFolders({ name, command: [program, ...args] }: Contender, dir: string): Promise<Set<string>> {
  const { all, failed } = await execa(program, args, { cwd: dir, all: true, reject: false });
  const folders = new Set(Array.from(all.matchAll(/(\w+)[/\\]example\.go:\d+/g), ([, folder = ""]) => folder));
  if (failed && folders.size === 0) throw new Error(`${name} failed:\n${all}`);
  return folders;
}

/** "both" means that the tool cannot tell the bug from the corrected code. */
function verdict(folders: Set<string>, check: string): string {
  const [example, corrected] = HEADINGS.map((heading) => folders.has(check + heading));
  if (!example) return "no";
  return corrected ? "both" : "yes";
}
