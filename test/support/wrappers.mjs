// Shell scripts that stand before a real tool, to see its calls or to act at a certain moment of a run.
import fs from "node:fs";
import path from "node:path";
import { findProgram } from "../../ts/toolchain/find-program.ts";
import { makeFolder } from "./project.mjs";

export const posix = { skip: process.platform === "win32" };

/** The path of a program that runs `script` and then `tool`, or without a tool its own arguments, as -toolexec does. */
export function wrapper(script, tool) {
  const file = path.join(makeFolder(), tool ?? "toolexec");
  fs.writeFileSync(file, `#!/bin/sh\n${script}\nexec ${tool ? `"${findProgram(tool)}"` : ""} "$@"\n`, { mode: 0o755 });
  return file;
}

/** The variables under which each call of `go` first runs `script`. */
export const beforeGo = (script) => ({
  PATH: path.dirname(wrapper(script, "go")) + path.delimiter + process.env.PATH,
});

/** A file for a script to add lines to. `take` returns and removes them. */
export function makeLog() {
  const file = path.join(makeFolder({ log: "" }), "log");
  const take = () => {
    const lines = fs.readFileSync(file, "utf8").split("\n").slice(0, -1);
    fs.writeFileSync(file, "");
    return lines;
  };
  return { file, take };
}

/** The variables under which the ID of each package that the vettool is run on goes to a log. */
export function loggingUnits(log) {
  const script = `case "$*" in *.cfg) sed 's/^{"ID":"\\([^"]*\\)".*/\\1\\n/' unit.json >> ${log.file};; esac`;
  return { GOFLAGS: `-toolexec=${wrapper(script)}` };
}
