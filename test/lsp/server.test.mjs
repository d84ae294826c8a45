import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { EventEmitter, on, once } from "node:events";
import path from "node:path";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { createProtocolConnection } from "vscode-languageserver-protocol/node.js";
import { cliPath, runCli } from "../support/cli.mjs";
import { makeModule, readFile, writeFiles } from "../support/project.mjs";
import { deadAssignment, sound, unnamedResult } from "../support/samples.mjs";

const WIDE = unnamedResult().replace("\tdefer", "\t/* 日本語 🙂 */ defer").replace("Save(", "/* 🙂 */ Säve(");

/** Starts the server as an editor would. */
async function editor(t, dir) {
  const server = spawn(process.execPath, [cliPath, "lsp", "--stdio"], { stdio: ["pipe", "pipe", "inherit"] });
  t.after(() => server.kill());
  const connection = createProtocolConnection(server.stdout, server.stdin);
  const events = new EventEmitter();
  const published = new Map();
  connection.onNotification("textDocument/publishDiagnostics", ({ uri, diagnostics }) => {
    published.set(uri, diagnostics);
    events.emit("published", uri);
  });
  connection.listen();
  await connection.sendRequest("initialize", {
    processId: process.pid,
    rootUri: pathToFileURL(dir).href,
    capabilities: {},
  });
  await connection.sendNotification("initialized", {});

  const uriOf = (name) => pathToFileURL(path.join(dir, name)).href;
  const diagnosticsAfter = async (method, name, more) => {
    const arrivals = on(events, "published");
    await connection.sendNotification(`textDocument/${method}`, { textDocument: { uri: uriOf(name), ...more } });
    for await (const [uri] of arrivals) if (uri === uriOf(name)) return published.get(uri);
  };
  return {
    connection,
    published,
    uriOf,
    open: (name, text = readFile(dir, name)) =>
      diagnosticsAfter("didOpen", name, { languageId: "go", version: 1, text }),
    save: (name) => diagnosticsAfter("didSave", name),
    actions: (name, range) =>
      connection.sendRequest("textDocument/codeAction", {
        textDocument: { uri: uriOf(name) },
        range,
        context: { diagnostics: [] },
      }),
    async quit() {
      await connection.sendRequest("shutdown");
      const exited = once(server, "exit");
      await connection.sendNotification("exit");
      return (await exited)[0];
    },
  };
}

const offsetOf = (text, { line, character }) =>
  text.split("\n", line).reduce((sum, each) => sum + each.length + 1, character);

const applyEdits = (text, edits) =>
  edits.reduceRight(
    (result, { range, newText }) =>
      result.slice(0, offsetOf(text, range.start)) + newText + result.slice(offsetOf(text, range.end)),
    text,
  );

for (const [form, mark, text] of [
  ["as on Unix", "", WIDE],
  ["as on Windows", "\uFEFF", WIDE.replaceAll("\n", "\r\n")],
]) {
  test(`publishes a finding in UTF-16 units, offers its fix, and clears it on save: ${form}`, async (t) => {
    const files = { "größe.go": mark + text };
    const dir = makeModule(files);
    const client = await editor(t, dir);
    const [{ code, range }, ...others] = await client.open("größe.go", text);
    assert.deepEqual([code, others], ["namedresult", []]);
    assert.equal(text.slice(offsetOf(text, range.start), offsetOf(text, range.end)), "defer wrap(&err)");

    const [action] = await client.actions("größe.go", range);
    writeFiles(dir, { "größe.go": mark + applyEdits(text, action.edit.changes[client.uriOf("größe.go")]) });
    const reference = makeModule(files);
    await runCli(reference, ["--fix"]);
    assert.equal(readFile(dir, "größe.go"), readFile(reference, "größe.go"));

    assert.deepEqual(await client.save("größe.go"), []);
    assert.equal(await client.quit(), 0);
  });
}

test("checks the file's whole package, and no other", async (t) => {
  const dir = makeModule({ "a.go": sound(), "b.go": deadAssignment(), "sub/c.go": deadAssignment("sub") });
  const client = await editor(t, dir);
  assert.deepEqual(await client.open("a.go"), []);
  await client.quit();
  assert.deepEqual(
    [...client.published].map(([uri, { length }]) => [uri, length]),
    [
      [client.uriOf("a.go"), 0],
      [client.uriOf("b.go"), 1],
    ],
  );
});

test("offers no fix elsewhere in the file, nor after an edit that is not saved", async (t) => {
  const client = await editor(t, makeModule({ "a.go": WIDE }));
  const [{ range }] = await client.open("a.go");
  const top = { line: 0, character: 0 };
  assert.deepEqual(await client.actions("a.go", { start: top, end: top }), []);
  assert.equal((await client.actions("a.go", range)).length, 1);
  await client.connection.sendNotification("textDocument/didChange", {
    textDocument: { uri: client.uriOf("a.go"), version: 2 },
    contentChanges: [{ text: `// Typed.\n${WIDE}` }],
  });
  assert.deepEqual(await client.actions("a.go", range), []);
});

test("offers no fix that would not compile", async (t) => {
  const dir = makeModule({
    "a.go": "package m\n\nfunc F() (err error) {\n\treturn nil\n}\n",
    "deferror.tmpl": '{{define "main"}}defer missing(&err){{end}}',
  });
  const client = await editor(t, dir);
  const [{ code, range }] = await client.open("a.go");
  assert.equal(code, "missingwrap");
  assert.deepEqual(await client.actions("a.go", range), []);
});

test("says why a file could not be checked, and recovers", async (t) => {
  const dir = makeModule({ "a.go": 'package m\n\nvar n int = "s"\n' });
  const client = await editor(t, dir);
  const [broken] = await client.open("a.go");
  assert.deepEqual(broken.range.start, { line: 2, character: 12 });
  writeFiles(dir, { "a.go": deadAssignment(), "govet-defer.json": "{" });
  assert.match((await client.save("a.go"))[0].message, /^not checked: .*govet-defer\.json:1/);
  writeFiles(dir, { "govet-defer.json": "{}" });
  assert.equal((await client.save("a.go"))[0].code, "deadassign");
});
