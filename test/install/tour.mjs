// A short tour of the installed package, for any system: node tour.mjs PACKAGE_FOLDER
// It needs Node and Go, and no npm package, shell or git.
import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { once } from "node:events";
import fs from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import { makeFolder, makeModule, readFile, writeFiles } from "../support/project.mjs";
import { correct, deadAssignment, unnamedResult } from "../support/samples.mjs";

const installed = path.resolve(process.argv[2]);
const cli = path.join(installed, "dist", "cli.js");
const WINDOWS = process.platform === "win32";
const onWindows = { skip: !WINDOWS && "Windows only" };
const [SAVE, DEAD] = ["store/save.go:5 namedresult", "dead.go:4 deadassign"];
const project = () => makeModule({ "dead.go": deadAssignment(), "store/save.go": unnamedResult("store") });

async function run(cwd, args, changes = {}) {
  const env = Object.fromEntries(Object.entries(process.env).filter(([name]) => !(name.toUpperCase() in changes)));
  const child = spawn(process.execPath, [cli, ...args], { cwd, env: { ...env, ...changes } });
  const text = async (stream) => Buffer.concat(await stream.toArray()).toString();
  const [stdout, stderr, [status]] = await Promise.all([text(child.stdout), text(child.stderr), once(child, "close")]);
  return { stdout, stderr, status };
}

async function found(cwd, args = [], env = {}) {
  const { stdout, stderr, status } = await run(cwd, ["--format", "json", ...args], env);
  assert.ok(status < 2, stderr);
  return JSON.parse(stdout).diagnostics.map(({ file, line, check }) => `${file}:${line} ${check}`);
}

const goFolder = process.env.PATH.split(path.delimiter).find((folder) =>
  fs.existsSync(path.join(folder, WINDOWS ? "go.exe" : "go")),
);

test("checks from the command line and from the API, and writes a report", async () => {
  const dir = project();
  const { status, stdout } = await run(dir, ["--report", "sarif=out/r.sarif"]);
  assert.equal(status, 1);
  assert.match(stdout, /^store\/save\.go:5:2 {2}namedresult/m);
  assert.match(readFile(dir, "out/r.sarif"), /"uri":"store\/save\.go"/);
  assert.equal((await createRequire(cli)(installed).analyze(dir)).diagnostics.length, 2);
});

test("fixes through a template, imports the standard library, and keeps CRLF", async () => {
  const dir = makeModule({
    "größe x.go": unnamedResult().replaceAll("\n", "\r\n"),
    "b.go": "package m\n\nfunc F() (err error) {\n\treturn nil\n}\n",
  });
  assert.deepEqual(await found(dir, ["--fix", "--preset", "closure"]), []);
  assert.match(readFile(dir, "größe x.go"), /\(err error\) \{\r\n/);
  assert.match(readFile(dir, "b.go"), /fmt\.Errorf/);
});

test("checks a named file that is meant for another system", async () => {
  const dir = makeModule({ "a.go": correct(), "a_plan9.go": deadAssignment() });
  assert.deepEqual(await found(dir, ["a_plan9.go"]), ["a_plan9.go:4 deadassign"]);
});

test("never runs a go or a git of the checked folder, and says when git is missing", async () => {
  const dir = project();
  for (const name of ["go", "git"]) {
    writeFiles(dir, { [`${name}.cmd`]: "@echo > ran\r\n", [`${name}.js`]: "", [name]: "#!/bin/sh\necho > ran\n" });
    fs.chmodSync(path.join(dir, name), 0o755);
  }
  const env = { PATH: [".", goFolder].join(path.delimiter), CGO_ENABLED: "0" };
  assert.deepEqual(await found(dir, [], env), [DEAD, SAVE]);
  if (!fs.existsSync(path.join(goFolder, "git"))) {
    assert.match((await run(dir, ["--new-from-rev", "HEAD"], env)).stderr, /git is not on PATH/);
  }
  assert.ok(!fs.existsSync(path.join(dir, "ran")));
});

test("takes wildcards and backslashes", async () => {
  const dir = project();
  assert.deepEqual(await found(dir, [path.join("store", "*.go")]), [SAVE]);
  assert.deepEqual(await found(dir, ["--exclude", "store\\save.go"]), [DEAD]);
});

test("takes a name in another case, where the disk does", async (t) => {
  const dir = project();
  if (!fs.existsSync(path.join(dir, "STORE"))) return t.skip("this disk tells case apart");
  assert.deepEqual(await found(dir, ["store/Save.go"]), [SAVE]);
  await found(dir, ["--baseline", "known.json", "--update-baseline"]);
  assert.deepEqual(await found(dir, ["--baseline", "known.json", "STORE"]), []);
  assert.deepEqual(await found(path.join(dir, "STORE"), ["--baseline", "../known.json"]), []);
});

test("runs the Go behind a go.cmd, with its settings and a long command line", onWindows, async () => {
  const wrapper = `@set GOFLAGS=-tags=extra\r\n@"${path.join(goFolder, "go.exe")}" %*\r\n`;
  const PATH = path.join(makeFolder({ "a b/go.cmd": wrapper }), "a b");
  const many = Array.from({ length: 90 }, (_, id) => [`${"p".repeat(90)}${id}/a.go`, correct()]);
  const dir = makeModule({ ...Object.fromEntries(many), "a.go": `//go:build extra\n\n${deadAssignment()}` });
  assert.deepEqual(await found(dir, [], { PATH }), ["a.go:6 deadassign"]);
});

test("waits for a file that another program has open", onWindows, async () => {
  const dir = project();
  const store = path.join(dir, "store");
  const held = fs.openSync(path.join(store, "save.go"));
  let ended = false;
  const fixing = found(dir, ["--fix"]).finally(() => {
    ended = true;
  });
  // The new content is written beside the file, and then waits to be renamed.
  const release = async () => {
    while (!ended && fs.readdirSync(store).length === 1) await sleep(10);
    await sleep(200);
    fs.closeSync(held);
  };
  assert.deepEqual((await Promise.all([fixing, release()]))[0], [DEAD]);
});

test("names no drive in the header of a patch", onWindows, async () => {
  const { stdout } = await run(process.cwd(), ["--diff", project()]);
  assert.match(stdout, /^--- [^:\n]*store\/save\.go\n/);
});

test("serves an editor, in the editor's own spelling of a URI", async () => {
  const dir = makeModule({ "a.go": correct(), "b.go": deadAssignment() });
  const uriOf = (name) =>
    pathToFileURL(path.join(dir, name)).href.replace(/\/(\w):/, (_, drive) => `/${drive.toLowerCase()}%3A`);
  const server = spawn(process.execPath, [cli, "lsp"]);
  const send = (message) => {
    const body = JSON.stringify({ jsonrpc: "2.0", ...message });
    server.stdin.write(`Content-Length: ${Buffer.byteLength(body)}\r\n\r\n${body}`);
  };
  send({ id: 1, method: "initialize", params: { processId: null, rootUri: null, capabilities: {} } });
  const textDocument = { uri: uriOf("a.go"), languageId: "go", version: 1, text: unnamedResult() };
  send({ method: "textDocument/didOpen", params: { textDocument } });
  let output = "";
  for await (const piece of server.stdout.iterator({ destroyOnReturn: false })) {
    output += piece;
    if (/"code":"deadassign".*\}$|not checked/s.test(output)) break;
  }
  send({ id: 2, method: "shutdown" });
  send({ method: "exit" });
  await once(server, "exit");
  assert.match(output, /"code":"namedresult"/);
  assert.deepEqual([...new Set(output.match(/(?<="uri":")[^"]+/g))].sort(), [uriOf("a.go"), uriOf("b.go")]);
});
