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
	"context"
	"encoding/base64"
	"errors"
	"fmt"
	"io"
	"net/http"
	"os"

	"example.com/m/world"
)

var _ = []any{tar.NewWriter, zip.NewWriter, bufio.NewWriter, base64.NewEncoder, errors.New, fmt.Sprint, io.EOF, os.Args}
var _ = []any{context.Background, http.Get}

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

async function findingsOf(cli, dir, folder, ...flags) {
  const args = [cli, ...flags, "--format", "json", `./${folder}`];
  const options = { cwd: dir, reject: false, maxBuffer: 2 ** 30 };
  const { stdout, stderr, exitCode } = await execa(process.execPath, args, options);
  if (exitCode > 1) throw new Error(stderr);
  const { diagnostics } = JSON.parse(stdout);
  const findings = diagnostics.filter(({ file, check }) => file === `${folder}/f.go` && check !== "deadassign");
  return { lines: findings.map(({ line }) => line), stderr };
}

/** The ids of the function's calls of `Watch` whose next defer has no finding. */
function unreportedIn({ text, first }, found) {
  return [...text.matchAll(/w\.Watch\((\d+)\).*?\n\s*defer /gs)]
    .filter((match) => !found.includes(first + text.slice(0, match.index + match[0].length).split("\n").length - 1))
    .map(([, id]) => id);
}

/** Resolves to the counts, and to a description of each function in which a fix of `cli` has broken its rule. */
export async function runBatch(cli, seed, count) {
  const functions = generateFunctions(seed, count);
  const { "support.go.txt": support, "main.go": main, ...world } = fixture("execution");
  const text = HEADER + functions.map(({ text, caller }) => `${text}\n${caller}\n`).join("");
  const dir = makeModule({ ...world, "before/support.go": support, "before/f.go": text });
  await execa("gofmt", ["-w", "before"], { cwd: dir });
  const before = functionsIn(readFile(dir, "before/f.go"));
  const { lines: found } = await findingsOf(cli, dir, "before");

  const [pairs, faults, fixed] = [[], [], {}];
  for (const [folder, ...flags] of [["safe"], ["suggested", "--unsafe-fixes"]]) {
    fs.cpSync(path.join(dir, "before"), path.join(dir, folder), { recursive: true });
    const { lines: left, stderr } = await findingsOf(cli, dir, folder, "--fix", ...flags);
    faults.push(...stderr.split("\n").filter((line) => line.includes("does not compile")));
    const earlier = fixed.safe ?? before;
    fixed[folder] = functionsIn(readFile(dir, `${folder}/f.go`));
    for (const { name, mayWrap } of functions) {
      const { text, first, last } = fixed[folder].get(name);
      if (text === earlier.get(name).text) continue;
      const cured = !left.some((line) => first <= line && line <= last);
      const facts = [folder !== "safe", cured, `[]int{${unreportedIn(before.get(name), found)}}`, mayWrap];
      pairs.push(`{"${name}", before.${name}, ${folder}.${name}, ${facts}},\n`);
    }
  }
  const imports = ["before", "safe", "suggested"].map((folder) => `import ${folder} "example.com/m/${folder}"\n`);
  writeFiles(dir, {
    "main.go": main,
    "pairs.go": `package main\n${imports.join("")}var pairs = []pair{\n${pairs.join("")}}\n`,
  });
  const scratch = fs.mkdtempSync(path.join(dir, "files"));
  const run = await execa("go", ["run", "-gcflags=example.com/...=-N -l", ".", scratch], { cwd: dir });
  const results = run.stdout.split("\n").map((line) => JSON.parse(line));
  for (const { name, suggested, fault } of results.filter(({ fault }) => fault)) {
    faults.push(`${fault}\n${before.get(name).text}${fixed[suggested ? "suggested" : "safe"].get(name).text}`);
  }
  return {
    safe: results.filter(({ suggested }) => !suggested).length,
    suggested: results.filter(({ suggested }) => suggested).length,
    combinations: results.reduce((sum, { combinations }) => sum + combinations, 0),
    faults,
  };
}
