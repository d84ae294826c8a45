// Temporary folders of Go code. Each is removed when the test file's process ends.
import fs from "node:fs";
import os from "node:os";
import path from "node:path";

const scratch = fs.realpathSync(fs.mkdtempSync(path.join(os.tmpdir(), "govet-defer-test-")));
process.on("exit", () => fs.rmSync(scratch, { recursive: true, force: true }));

/** Writes `{ "a/b.go": text or bytes }` below `dir`. */
export function writeFiles(dir, files) {
  for (const [name, content] of Object.entries(files)) {
    fs.mkdirSync(path.dirname(path.join(dir, name)), { recursive: true });
    fs.writeFileSync(path.join(dir, name), content);
  }
}

/** A new folder that holds just `files`. */
export function makeFolder(files = {}) {
  const dir = fs.mkdtempSync(path.join(scratch, "d"));
  writeFiles(dir, files);
  return dir;
}

export const goMod = (modulePath = "example.com/m", goVersion = "1.22") => `module ${modulePath}\n\ngo ${goVersion}\n`;

/** A new folder that holds `files`, and the go.mod of example.com/m unless they bring their own. */
export function makeModule(files = {}) {
  return makeFolder({ "go.mod": goMod(), ...files });
}

export const readFile = (dir, name) => fs.readFileSync(path.join(dir, name), "utf8");

/** Every file below `dir` with its content, to show that a run changed nothing. */
export function snapshot(dir) {
  const names = fs.readdirSync(dir, { recursive: true }).sort();
  const files = names.filter((name) => fs.lstatSync(path.join(dir, name)).isFile());
  return Object.fromEntries(files.map((name) => [name.replaceAll(path.sep, "/"), readFile(dir, name)]));
}
