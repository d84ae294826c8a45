import assert from "node:assert/strict";
import { spawn } from "node:child_process";
import { EventEmitter, on, once } from "node:events";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { fileURLToPath, pathToFileURL } from "node:url";
import { createProtocolConnection } from "vscode-languageserver-protocol/node.js";
import { cliPath, runCli } from "../support/cli.mjs";
import { goMod, makeFolder, makeModule, readFile, snapshot, writeFiles } from "../support/project.mjs";
import { correct, deadAssignment, unnamedResult } from "../support/samples.mjs";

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

  let version = 1;
  const uriOf = (name) => (name.includes(":") ? name : pathToFileURL(path.join(dir, name)).href);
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
    change: (name, text) =>
      connection.sendNotification("textDocument/didChange", {
        textDocument: { uri: uriOf(name), version: ++version },
        contentChanges: Array.isArray(text) ? text : [{ text }],
      }),
    async type(name, ...texts) {
      const arrivals = on(events, "published");
      for (const text of texts) await this.change(name, text);
      for await (const [uri] of arrivals) if (uri === uriOf(name)) return published.get(uri);
    },
    /** Changes files on disk, and tells the server nothing. Resolves to the next diagnostics of `name`. */
    async afterWriting(name, files) {
      const arrivals = on(events, "published");
      writeFiles(dir, files);
      for await (const [uri] of arrivals) if (uri === uriOf(name)) return published.get(uri);
    },
    actions: (name, range, only) =>
      connection.sendRequest("textDocument/codeAction", {
        textDocument: { uri: uriOf(name) },
        range,
        context: { diagnostics: [], only },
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
    const fixed = applyEdits(text, action.edit.changes[client.uriOf("größe.go")]);
    const [all] = await client.actions("größe.go", range, ["source.fixAll"]);
    assert.equal(applyEdits(text, all.edit.changes[client.uriOf("größe.go")]), fixed);
    await client.change("größe.go", fixed);
    writeFiles(dir, { "größe.go": mark + fixed });
    const reference = makeModule(files);
    await runCli(reference, ["--fix"]);
    assert.equal(readFile(dir, "größe.go"), readFile(reference, "größe.go"));

    assert.deepEqual(await client.save("größe.go"), []);
    assert.equal(await client.quit(), 0);
  });
}

test("checks the file's whole package, and no other", async (t) => {
  const dir = makeModule({ "a.go": correct(), "b.go": deadAssignment(), "sub/c.go": deadAssignment("sub") });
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

const titles = (actions) => actions.map(({ title }) => title);
const lines = (first, last = first) => ({ start: { line: first, character: 0 }, end: { line: last, character: 0 } });
const codes = (diagnostics) => diagnostics.map(({ code, message }) => code ?? message);
const TWO = `${unnamedResult()}\nfunc Load(step func() error) error {\n\terr := step()\n\tdefer wrap(&err)\n\treturn err\n}`;

test("checks unsaved text, publishes only for the newest, and leaves the disk alone", async (t) => {
  const dir = makeModule({ "a.go": correct() });
  const client = await editor(t, dir);
  assert.deepEqual(await client.open("a.go"), []);
  assert.deepEqual(codes(await client.type("a.go", "package m\nfunc (", unnamedResult(), deadAssignment())), [
    "deadassign",
  ]);
  assert.deepEqual(codes(await client.open("new.go", unnamedResult())), ["namedresult"]);
  assert.equal((await client.actions("new.go", lines(4))).length, 2);
  assert.deepEqual(snapshot(dir), { "a.go": correct(), "go.mod": goMod() });
});

test("offers the next fix right after one, and none elsewhere in the file", async (t) => {
  const client = await editor(t, makeModule({ "a.go": correct() }));
  let text = TWO;
  await client.open("a.go", text);
  assert.deepEqual(await client.actions("a.go", lines(0)), []);
  const [all] = await client.actions("a.go", lines(0), ["source.fixAll"]);
  for (let left = 2; left > 0; left--) {
    const actions = await client.actions("a.go", lines(0, 99), ["quickfix"]);
    assert.equal(actions.filter(({ isPreferred }) => isPreferred).length, left);
    text = applyEdits(text, actions[0].edit.changes[client.uriOf("a.go")]);
    await client.change("a.go", text);
  }
  assert.deepEqual(await client.actions("a.go", lines(0, 99), ["quickfix", "source.fixAll"]), []);
  assert.equal(applyEdits(TWO, all.edit.changes[client.uriOf("a.go")]), text);
});

test("inserts an ignore comment that works, but never into a string", async (t) => {
  const client = await editor(t, makeModule({ "a.go": deadAssignment() }));
  const [{ range }] = await client.open("a.go");
  const { edit } = (await client.actions("a.go", range)).at(-1);
  const text = applyEdits(deadAssignment(), edit.changes[client.uriOf("a.go")]);
  assert.match(text, /\n\t\/\/govet-defer:ignore deadassign .+\n\terr := /);
  assert.deepEqual(await client.type("a.go", text), []);
  const [inString] = await client.type("a.go", deadAssignment().replace("err :=", "_ = `\n`; err :="));
  assert.ok(!titles(await client.actions("a.go", inString.range)).some((title) => title.startsWith("Ignore")));
});

test("a file that was not checked never looks clean", async (t) => {
  const client = await editor(
    t,
    makeModule({
      "a.go": correct(),
      "a_plan9.go": deadAssignment(),
      "gen.go": "//go:build ignore\n\npackage main\n",
      "_draft.go": correct(),
      "bad/a.go": correct(),
      "bad/b.go": 'package m\n\nvar n int = "s"\n',
    }),
  );
  assert.deepEqual(codes(await client.open("a_plan9.go")), ["deadassign"]);
  assert.match((await client.open("gen.go"))[0].message, /^not checked: .*build constraints/);
  assert.match((await client.open("_draft.go"))[0].message, /^not checked: Go ignores/);
  assert.match((await client.open("bad/a.go"))[0].message, /^not checked: b\.go:3:13 does not compile/);
});

test("an odd URI harms no other file", async (t) => {
  const dir = makeModule({ "a.go": deadAssignment(), "folder.go/x": "" });
  const client = await editor(t, dir);
  const inDir = ["a%2Fb.go", "a%00.go", "%E0%A4%A.go", "folder.go", "gone/a.go", `${"n".repeat(300)}.go`];
  for (const uri of ["untitled:1", "file://host/a.go", ...inDir.map((name) => `${pathToFileURL(dir)}/${name}`)]) {
    assert.match((await client.open(uri, correct()))[0].message, /^not checked: /, uri);
    assert.deepEqual(await client.actions(uri, lines(0)), []);
  }
  assert.match((await client.open("empty.go", ""))[0].message, /^not checked: /);
  assert.deepEqual(codes(await client.open("a.go")), ["deadassign"]);
});

test("checks unsaved text in a folder that is reached through a link", async (t) => {
  const link = path.join(makeFolder(), "link");
  fs.symlinkSync(makeModule({ "a.go": correct() }), link, "junction");
  const client = await editor(t, link);
  assert.deepEqual(codes(await client.open("a.go", unnamedResult())), ["namedresult"]);
  assert.equal((await client.actions("a.go", lines(4))).length, 2);
});

test("offers no fix that would not compile", async (t) => {
  const dir = makeModule({
    "a.go": "package m\n\nfunc F() (err error) {\n\treturn nil\n}\n",
    "deferror.tmpl": '{{define "main"}}defer missing(&err){{end}}',
  });
  const client = await editor(t, dir);
  const [{ code, range }] = await client.open("a.go");
  assert.equal(code, "missingwrap");
  assert.deepEqual(titles(await client.actions("a.go", range)), ["Ignore this missingwrap finding"]);
});

test("says why a file could not be checked, and recovers", async (t) => {
  const dir = makeModule({ "a.go": 'package m\n\nvar n int = "s"\n' });
  const client = await editor(t, dir);
  const [broken] = await client.open("a.go");
  assert.match(broken.message, /^not checked: a\.go:3:13 /);
  writeFiles(dir, { "a.go": deadAssignment(), "govet-defer.json": "{" });
  await client.change("a.go", deadAssignment());
  assert.match((await client.save("a.go"))[0].message, /^not checked: .*govet-defer\.json:1/);
  writeFiles(dir, { "govet-defer.json": "{}" });
  assert.equal((await client.save("a.go"))[0].code, "deadassign");
});

const HINT = 4;
const outline = (diagnostics) =>
  diagnostics.map(({ code, severity, range }) => (code ? `${code} ${range.start.line}` : severity));

test("half-typed code gets one hint, and its findings stay and move with their lines", async (t) => {
  const dir = makeModule({ "a.go": unnamedResult(), "b.go": deadAssignment(), "c.go": deadAssignment("m", "C") });
  const client = await editor(t, dir);
  await client.open("b.go");
  await client.open("a.go");
  const lower = unnamedResult().replace("func Save", "var n = 1\n\n$&");

  for (const [text, expected] of [
    [lower.replace("n = 1", "n = (1"), ["namedresult 6", HINT]],
    [lower.replace("var n = 1", 'import "fm"'), ["namedresult 6", HINT]],
    [lower.replace("package m", "package mm"), ["namedresult 6", HINT]],
    [lower.replace("wrap(&err)", "wrap(&er)"), ["namedresult 6", HINT]],
    [lower.replace("\tdefer wrap(&err)\n", "").replace("n = 1", "n = undefinedName"), [HINT]],
    [lower.replace("\terr :=", "\tunusedName := 1\n$&"), ["namedresult 7", HINT]],
  ]) {
    const diagnostics = await client.type("a.go", text);
    assert.deepEqual(outline(diagnostics), expected, text);
    assert.match(diagnostics.at(-1).message, /^not checked: .* may be outdated$/);
    assert.doesNotMatch(JSON.stringify(diagnostics), /undefinedName|unusedName/);
    // An earlier finding's fix would be for other code.
    assert.deepEqual(await client.actions("a.go", lines(0, 99)), []);
    assert.deepEqual(outline(client.published.get(client.uriOf("b.go"))), ["deadassign 3", HINT]);
    assert.deepEqual(outline(client.published.get(client.uriOf("c.go"))), ["deadassign 3"]);
  }
  const [moved] = client.published.get(client.uriOf("a.go"));
  assert.equal(moved.relatedInformation[0].location.range.start.line, 4);

  assert.deepEqual(await client.type("a.go", correct()), []);
  assert.deepEqual(outline(await client.type("a.go", `${correct()}func (`)), [HINT]);
});

test("a request for an action that is not offered does not wait for the check", async (t) => {
  const dir = makeModule({ "a.go": unnamedResult() });
  const client = await editor(t, dir);
  const opened = client.open("a.go");
  for (const kind of ["source.organizeImports", "refactor", "source.fixAll.eslint"]) {
    assert.deepEqual(await client.actions("a.go", lines(0), [kind]), []);
  }
  assert.equal(client.published.size, 0);
  assert.equal((await client.actions("a.go", lines(0), ["source"])).length, 1);
  await opened;
});

test("checks again when the settings, the baseline, go.mod or another file change on disk", async (t) => {
  const files = { "sub/a.go": deadAssignment() };
  const recorded = makeModule(files);
  await runCli(recorded, ["--baseline", "known.json", "--update-baseline"]);
  const client = await editor(t, makeModule(files));
  await client.open("sub/a.go");
  const after = (changes) => client.afterWriting("sub/a.go", changes);

  assert.deepEqual(await after({ "govet-defer.json": '{ "checks": { "deadassign": "off" } }' }), []);
  assert.match((await after({ "govet-defer.json": '{ "baseline": "known.json" }' }))[0].message, /known\.json/);
  assert.deepEqual(await after({ "known.json": readFile(recorded, "known.json") }), []);
  const [{ message, severity }] = await after({ "go.mod": "modul m\n" });
  assert.match(message, /^not checked: .*go\.mod/);
  assert.equal(severity, 1);
  assert.deepEqual(await after({ "go.mod": goMod() }), []);
  assert.deepEqual(outline(await after({ "sub/b.go": "package m\nfunc (" })), [HINT]);
});

test("a finding links to its check's page", async (t) => {
  const client = await editor(t, makeModule({ "a.go": deadAssignment() }));
  const [{ codeDescription }] = await client.open("a.go");
  assert.match(fs.readFileSync(fileURLToPath(codeDescription.href), "utf8"), /^# deadassign$/m);
});

test("takes changes as ranges, and fixes what they have made", async (t) => {
  const client = await editor(t, makeModule({ "a.go": unnamedResult() }));
  await client.open("a.go");
  const changes = [
    { range: lines(1), text: "// 🙂\n" },
    { range: lines(99), text: "// edited" },
  ];
  assert.deepEqual(outline(await client.type("a.go", changes)), ["namedresult 5"]);
  const [{ kind, edit }] = await client.actions("a.go", lines(0, 99), ["source.fixAll.govet-defer"]);
  assert.equal(kind, "source.fixAll.govet-defer");
  const typed = `${unnamedResult().replace("\n", "\n// 🙂\n")}// edited`;
  assert.equal(
    applyEdits(typed, edit.changes[client.uriOf("a.go")]),
    typed.replace(") error {\n\terr :=", ") (err error) {\n\terr ="),
  );
});
