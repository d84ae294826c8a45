// Fixes a batch of generated functions, and runs each that has changed beside its original.
import fs from "node:fs";
import path from "node:path";
import { execa } from "execa";
import { makeModule, readFile, writeFiles } from "../../support/project.mjs";
import { fixture } from "../support.mjs";
import { generateFunctions } from "./generate.mjs";

const HEADER = `package subject

import (
	"archive/tar"
	"archive/zip"
	"bufio"
	"encoding/base64"
	"errors"
	"fmt"
	"io"
	"os"

	"example.com/m/world"
)

var _ = []any{tar.NewWriter, zip.NewWriter, bufio.NewWriter, base64.NewEncoder, errors.New, fmt.Sprint, io.EOF, os.Args}

`;

/** Each function's text and lines, by its name. */
function functionsIn(source) {
  const found = new Map();
  let line = 1;
  for (const text of source.split(/^(?=func )/m)) {
    const lines = text.split("\n").length - 1;
    found.set(/^func (\w+)/.exec(text)?.[1], { text, first: line, last: line + lines - 1 });
    line += lines;
  }
  return found;
}

async function findingsOf(cli, dir, ...flags) {
  const args = [cli, ...flags, "--format", "json", "./after"];
  const options = { cwd: dir, reject: false, maxBuffer: 2 ** 30 };
  const { stdout, stderr, exitCode } = await execa(process.execPath, args, options);
  if (exitCode > 1) throw new Error(stderr);
  const { diagnostics } = JSON.parse(stdout);
  const findings = diagnostics.filter(({ file, check }) => file === "after/f.go" && check !== "deadassign");
  return { lines: findings.map(({ line }) => line), stderr };
}

/** The ids of the function's calls of `Watch` whose next defer has no finding. */
function unreportedIn({ text, first }, found) {
  return [...text.matchAll(/w\.Watch\((\d+)\).*?\n\s*defer /gs)]
    .filter((match) => !found.includes(first + text.slice(0, match.index + match[0].length).split("\n").length - 1))
    .map(([, id]) => id);
}

/** Resolves to the counts, and to a description of each function that `cli --fix` has made worse. */
export async function runBatch(cli, seed, count) {
  const functions = generateFunctions(seed, count);
  const { "support.go.txt": support, ...harness } = fixture("execution");
  const dir = makeModule({
    "world/world.go": harness["world/world.go"],
    "world/lease.go": harness["world/lease.go"],
    "after/support.go": support,
    "after/f.go": HEADER + functions.map(({ text, caller }) => `${text}\n${caller}\n`).join(""),
  });
  await execa("gofmt", ["-w", "after"], { cwd: dir });
  const original = readFile(dir, "after/f.go");
  const { lines: found } = await findingsOf(cli, dir);
  const { lines: left, stderr } = await findingsOf(cli, dir, "--fix");

  const [before, after] = [functionsIn(original), functionsIn(readFile(dir, "after/f.go"))];
  const changed = functions.filter(({ name }) => before.get(name).text !== after.get(name).text);
  const pairs = changed.map(({ name, mayWrap }) => {
    const { first, last } = after.get(name);
    const cured = !left.some((line) => first <= line && line <= last);
    const unreported = unreportedIn(before.get(name), found);
    return `{"${name}", before.${name}, after.${name}, ${cured}, []int{${unreported}}, ${mayWrap}},\n`;
  });
  const imports = 'import (\nafter "example.com/m/after"\nbefore "example.com/m/before"\n)';
  writeFiles(dir, {
    "before/support.go": support,
    "before/f.go": original,
    "main.go": harness["main.go"],
    "pairs.go": `package main\n${imports}\nvar pairs = []pair{\n${pairs.join("")}}\n`,
  });
  const scratch = fs.mkdtempSync(path.join(dir, "files"));
  const run = await execa("go", ["run", "-gcflags=example.com/...=-N -l", ".", scratch], { cwd: dir });
  const results = run.stdout.split("\n").map((line) => JSON.parse(line));
  return {
    changed: changed.length,
    combinations: results.reduce((sum, { combinations }) => sum + combinations, 0),
    faults: [
      ...stderr.split("\n").filter((line) => line.includes("does not compile")),
      ...results.flatMap(({ name, fault }) =>
        fault ? [`${fault}\n${before.get(name).text}${after.get(name).text}`] : [],
      ),
    ],
  };
}
