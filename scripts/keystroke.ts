// Times the language server from a change of a file's text to its diagnostics. The file on disk is not touched.
import { spawn } from "node:child_process";
import { randomInt } from "node:crypto";
import { EventEmitter, on } from "node:events";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { pathToFileURL } from "node:url";
import * as lsp from "vscode-languageserver-protocol/node.js";
import { median } from "./bench/measure.ts";
import { root } from "./stale.mjs";

const KEYS = 15;

const [file, ...surplus] = process.argv.slice(2);
if (!file?.endsWith(".go") || !fs.existsSync(file) || surplus.length > 0) {
  console.error("npm run keystroke -- <an existing .go file>");
  process.exit(2);
}
const uri = pathToFileURL(file).href;
const text = fs.readFileSync(file, "utf8");

const server = spawn(process.execPath, [path.join(root, "dist", "cli.js"), "lsp"], {
  stdio: ["pipe", "pipe", "inherit"],
});
const connection = lsp.createProtocolConnection(server.stdout, server.stdin);
const events = new EventEmitter();
connection.onNotification(lsp.PublishDiagnosticsNotification.type, (params) => {
  events.emit("published", params);
});
connection.listen();
await connection.sendRequest(lsp.InitializeRequest.type, { processId: process.pid, rootUri: null, capabilities: {} });

let version = 1;
await secondsFor("didOpen", { textDocument: { uri, languageId: "go", version, text } });
const samples = [];
for (let key = 0; key <= KEYS; key++) {
  await sleep(200);
  // No cache has seen this text.
  const contentChanges = [{ text: `${text}\nfunc _() int { return ${randomInt(2 ** 30)} }\n` }];
  const seconds = await secondsFor("didChange", { textDocument: { uri, version: ++version }, contentChanges });
  // The first key lists the packages anew.
  if (key > 0) samples.push(seconds);
}
const [middle, least, most, load] = [median(samples), Math.min(...samples), Math.max(...samples), os.loadavg()[0]].map(
  (value) => value?.toFixed(2),
);
console.log(`${middle} s from a key to its diagnostics: the median of ${KEYS}, which took ${least} to ${most} s`);
console.log(`${os.availableParallelism()} cores of ${os.cpus()[0]?.model}, with a load of ${load}`);
server.kill();

async function secondsFor(method: string, params: object): Promise<number> {
  const arrivals = on(events, "published") as AsyncIterable<[lsp.PublishDiagnosticsParams]>;
  const started = performance.now();
  await connection.sendNotification(`textDocument/${method}`, params);
  for await (const [published] of arrivals) {
    if (published.uri !== uri || published.version !== version) continue;
    const failure = published.diagnostics.find(({ message }) => message.startsWith("not checked"));
    if (!failure) break;
    console.error(`${file} was ${failure.message}`);
    server.kill();
    process.exit(2);
  }
  return (performance.now() - started) / 1000;
}
