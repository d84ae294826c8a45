import { readdir, readFile } from "node:fs/promises";
import path from "node:path";
import { execa } from "execa";
import { root } from "./stale.mjs";

/** The licences of the npm packages among `bundledFiles`, and of the Go code in the binaries, which must go with them. */
export async function licences(bundledFiles: string[]): Promise<string> {
  return (await textsIn(await goFolders())) + (await npmLicences(bundledFiles));
}

export function npmLicences(bundledFiles: string[]): Promise<string> {
  const folders = new Map<string, string>();
  for (const file of bundledFiles) {
    const [folder, name] = /^.*node_modules\/((?:@[^/]+\/)?[^/]+)/.exec(file) ?? [];
    if (folder && name) folders.set(name, path.resolve(root, folder));
  }
  return textsIn([...folders]);
}

async function textsIn(folders: [name: string, folder: string][]): Promise<string> {
  const texts = [...new Map(folders)].sort().map(async ([name, folder]) => {
    const file = (await readdir(folder)).find((each) => /^licen[cs]e/i.test(each));
    return file ? `==== ${name} ====\n\n${(await readFile(path.join(folder, file), "utf8")).trim()}\n\n` : "";
  });
  return (await Promise.all(texts)).join("");
}

async function goFolders(): Promise<[string, string][]> {
  const go = execa({ cwd: path.join(root, "go-analyzers"), env: { GOWORK: "off" }, lines: true });
  const format = "{{with .Module}}{{if not .Main}}{{.Path}}\t{{.Dir}}{{end}}{{end}}";
  const modules = (await go`go list -deps -f ${format} ./cmd/...`).stdout.filter(Boolean);
  const [goRoot] = (await go`go env GOROOT`).stdout;
  return [`Go\t${goRoot}`, ...modules].map((line) => line.split("\t") as [string, string]);
}
