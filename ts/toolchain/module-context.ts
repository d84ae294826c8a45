import fs from "node:fs";
import path from "node:path";
import { goOutput } from "./go.ts";
import { type GoEnv, readGoEnv } from "./go-env.ts";

/** Where and how `go` must run to see a module as its own builds do. */
export interface ModuleContext {
  /** The module's folder, or that of the go.work which uses it. */
  cwd: string;
  /** The folders of the main modules. */
  members: string[];
  go: GoEnv;
  env: { GOWORK: string };
}

/** The nearest folder at or above `dir` that has a go.mod. */
export function enclosingModule(dir: string): string | undefined {
  for (let folder = dir; ; folder = path.dirname(folder)) {
    if (isFile(path.join(folder, "go.mod"))) return folder;
    if (folder === path.dirname(folder)) return undefined;
  }
}

/** `dir` is a real path: a module's folder, or one outside any module. */
export async function moduleContext(dir: string, signal?: AbortSignal): Promise<ModuleContext> {
  const go = await readGoEnv({ cwd: dir, signal });
  if (go.GOWORK === "" || go.GOWORK === "off") return { cwd: dir, members: [dir], go, env: { GOWORK: "off" } };
  const work: { Use?: { DiskPath: string }[] } = JSON.parse(
    await goOutput(["work", "edit", "-json"], { cwd: dir, signal }),
  );
  const workDir = path.dirname(go.GOWORK);
  const members = work.Use?.map((use) => realPath(path.resolve(workDir, use.DiskPath))) ?? [];
  if (members.includes(dir)) {
    return {
      cwd: realPath(workDir),
      members,
      go,
      env: { GOWORK: path.join(realPath(workDir), path.basename(go.GOWORK)) },
    };
  }
  // Go refuses to work in a module that go.work leaves out. Without go.work, the module may select another Go.
  const env = { GOWORK: "off" };
  return { cwd: dir, members: [dir], go: await readGoEnv({ cwd: dir, env, signal }), env };
}

/** The flags that keep `go` from writing go.mod and go.sum, which it does only when GOFLAGS has -mod=mod. */
export function protectModFiles({ cwd, go, env }: ModuleContext, scratch: string): string[] {
  if (go.flags.get("mod") !== "mod") return [];
  const modFile = path.resolve(cwd, go.flags.get("modfile") ?? "go.mod");
  if (env.GOWORK !== "off" || !isFile(modFile)) return ["-mod=readonly"];
  const copies = fs.mkdtempSync(path.join(scratch, "mod"));
  const sumFile = modFile.replace(/\.mod$/, ".sum");
  fs.writeFileSync(path.join(copies, "go.mod"), fs.readFileSync(modFile));
  if (isFile(sumFile)) fs.writeFileSync(path.join(copies, "go.sum"), fs.readFileSync(sumFile));
  return [`-modfile=${path.join(copies, "go.mod")}`];
}

function isFile(file: string): boolean {
  try {
    return fs.statSync(file, { throwIfNoEntry: false })?.isFile() ?? false;
  } catch {
    return false;
  }
}

function realPath(file: string): string {
  return fs.existsSync(file) ? fs.realpathSync.native(file) : file;
}
