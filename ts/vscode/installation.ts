import fs from "node:fs";
import path from "node:path";
import { upToRepository } from "../config/search-path.ts";

/** A copy of the npm package. */
export interface Installation {
  dir: string;
  version: string;
  /** The script of its command line. */
  program: string;
  isProjects: boolean;
}

/** The copy that the project of `file` has installed, so that the editor agrees with its CI. */
export function projectsInstallation(file: string, workspace: string): Installation | undefined {
  const folders = upToRepository(path.dirname(file));
  // The user's trust covers the workspace and its repository, and no folder above those.
  const isInRepository = fs.existsSync(path.join(folders.at(-1) ?? workspace, ".git"));
  return folders
    .filter((folder) => isInRepository || folder.length >= workspace.length)
    .map((folder) => path.join(folder, "node_modules", "govet-defer"))
    .filter((dir) => fs.existsSync(path.join(dir, "package.json")))
    .map((dir) => installationIn(dir, true))[0];
}

export function installationIn(dir: string, isProjects: boolean): Installation {
  const file = path.join(dir, "package.json");
  try {
    const { version, bin }: { version: string; bin: { "govet-defer": string } } = JSON.parse(
      fs.readFileSync(file, "utf8"),
    );
    return { dir, version, program: path.join(dir, bin["govet-defer"]), isProjects };
  } catch (cause) {
    throw new Error(`${file} is damaged. Install govet-defer again.`, { cause });
  }
}
