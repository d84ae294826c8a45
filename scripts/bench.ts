// Times govet-defer beside its peers on a copy of one Go module. docs/performance.md gives the method.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { parseArgs } from "node:util";
import { execa } from "execa";
import { dir as makeTempDir } from "tmp-promise";
import { contenders } from "./bench/contenders.ts";
import { filesToEdit } from "./bench/files-to-edit.ts";
import { writeGeneratedModule } from "./bench/generated-module.ts";
import { race, startUp } from "./bench/scenarios.ts";
import { table } from "./bench/table.ts";

const USAGE = `npm run bench -- [options] <dir>
npm run bench -- [options] --generate PACKAGES

  --runs N        rounds, of which the median is shown; by default 3
  --only a,b      just these tools, named as in the table
  --edit FILE     the file that gains a function, relative to <dir>; by default one of a package that nothing imports
  --comment FILE  the file that gains a comment; by default the largest of the package that most others import`;

const { path: scratch, cleanup } = await makeTempDir({ prefix: "govet-defer-bench", unsafeCleanup: true });
try {
  await bench();
} catch (error) {
  console.error(error instanceof Error ? error.message : error);
  process.exitCode = 2;
} finally {
  await cleanup();
}

async function bench(): Promise<void> {
  const text = { type: "string" } as const;
  const { values, positionals } = parseArgs({
    options: { runs: text, only: text, edit: text, comment: text, generate: text },
    allowPositionals: true,
  });
  const [source] = positionals;
  if (positionals.length !== (values.generate ? 0 : 1)) throw new Error(USAGE);
  const runs = count(values.runs ?? "3", "--runs");
  const tools = contenders(values.only?.split(","));

  const dir = path.join(scratch, "module");
  if (source === undefined) writeGeneratedModule(dir, count(values.generate ?? "", "--generate"));
  else copyModule(source, dir);
  const { leaf, hub } = await filesToEdit(dir);
  const [edited, commented] = [values.edit ?? leaf, values.comment ?? hub];
  if (edited === undefined) throw new Error("every package is imported by another. Name a file with --edit.");
  if (commented === undefined) throw new Error("no package has a file to comment. Name one with --comment.");
  const missing = [edited, commented].find((file) => !fs.existsSync(path.join(dir, file)));
  if (missing !== undefined) throw new Error(`there is no ${missing} to edit`);

  const timings = await race(tools, { dir, edited, commented, scratch, runs });
  const { stdout: go } = await execa("go", ["env", "GOVERSION"], { cwd: dir });
  console.log(`${source ?? `${values.generate} generated packages`}, editing ${edited}, commenting ${commented}`);
  console.log(`${os.availableParallelism()} cores of ${os.cpus()[0]?.model}, ${go}, Node ${process.version}`);
  console.log(`Medians of ${runs} rounds, with the ratio to the first row and the peak memory of all processes\n`);
  console.log(table(timings));
  const { ours, node } = await startUp();
  console.log(`\n--version takes ${(ours * 1000).toFixed(0)} ms, ${(ours / node).toFixed(2)} times node -e 0`);
}

function count(text: string, flag: string): number {
  if (!/^[1-9]\d*$/.test(text)) throw new Error(`${flag} takes a whole number from 1, not "${text}"`);
  return Number(text);
}

/** The benchmark edits a file, so it never works on the user's own. */
function copyModule(source: string, copy: string): void {
  if (!fs.existsSync(path.join(source, "go.mod"))) throw new Error(`${source} has no go.mod`);
  const filter = (file: string) => ![".git", "node_modules"].includes(path.basename(file));
  fs.cpSync(fs.realpathSync(source), copy, { recursive: true, filter });
}
