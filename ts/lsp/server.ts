import path from "node:path";
import * as lsp from "vscode-languageserver/node.js";
import { VERSION } from "../core/version.ts";
import { ACTION_KINDS, codeActions, isOffered } from "./code-actions.ts";
import { notChecked } from "./convert.ts";
import { Documents, type OpenDocument } from "./documents.ts";
import { SOURCE } from "./names.ts";
import { OpenPackage } from "./open-package.ts";
import type { PackageCheck } from "./package-check.ts";

const CAPABILITIES: lsp.ServerCapabilities = {
  // VS Code would hold a whole text back for 200 ms.
  textDocumentSync: { openClose: true, change: lsp.TextDocumentSyncKind.Incremental, save: true },
  codeActionProvider: { codeActionKinds: ACTION_KINDS },
};

/** How long typing must rest before a check starts. A further key ends that check, so it need not be long. */
const PAUSE_MS = 100;

/** After a save, the other open packages let that of the saved file go first. */
const OTHERS_PAUSE_MS = 500;

const NO_FILE = notChecked("this text is not a .go file on this computer", lsp.DiagnosticSeverity.Information);

/** Serves the Language Server Protocol until the editor ends the process. */
export function serve(input: NodeJS.ReadableStream, output: NodeJS.WritableStream): void {
  const connection = lsp.createConnection(input, output);
  const documents = new Documents();
  /** By folder, for those that have an open file. */
  const packages = new Map<string, OpenPackage>();
  /** By folder, the URIs that have been sent diagnostics. */
  const published = new Map<string, string[]>();

  function publish(dir: string, shown: PackageCheck["shown"]): void {
    const messages = new Map<string, lsp.PublishDiagnosticsParams>();
    const open = documents.inFolder(dir);
    for (const [name, diagnostics] of shown) {
      const file = path.join(dir, name);
      const views = open.filter((document) => document.file === file);
      for (const { uri, version } of views.length > 0 ? views : [{ uri: documents.uriOf(file), version: undefined }]) {
        messages.set(uri, { uri, version, diagnostics });
      }
    }
    const gone = (published.get(dir) ?? []).filter((uri) => !messages.has(uri));
    published.set(dir, [...messages.keys()]);
    // Those that are gone come first, since an editor may take two spellings of a URI for one.
    for (const uri of gone) void connection.sendDiagnostics({ uri, diagnostics: [] });
    for (const message of messages.values()) void connection.sendDiagnostics(message);
  }

  function recheck({ uri, file, isGo }: OpenDocument, pauseMs: number): void {
    if (!file) {
      if (isGo) void connection.sendDiagnostics({ uri, diagnostics: [NO_FILE] });
      return;
    }
    const dir = path.dirname(file);
    const opened = packages.get(dir) ?? new OpenPackage(dir, documents, ({ shown }) => publish(dir, shown));
    packages.set(dir, opened);
    opened.schedule(pauseMs);
  }

  connection.onInitialize(() => ({ capabilities: CAPABILITIES, serverInfo: { name: SOURCE, version: VERSION } }));
  // Opening a file counts as a change too, but there is no typing to wait for.
  const opened = new WeakSet<OpenDocument>();
  documents.onDidOpen(({ document }) => opened.add(document));
  documents.onDidChangeContent(({ document }) => recheck(document, opened.has(document) ? 0 : PAUSE_MS));
  documents.onDidSave(({ document }) => {
    // A helper may have changed, which other packages depend on.
    for (const each of packages.values()) each.schedule(OTHERS_PAUSE_MS);
    recheck(document, 0);
  });
  documents.onDidClose(({ document: { uri, file, isGo } }) => {
    const dir = file && path.dirname(file);
    if (!dir) {
      if (isGo) void connection.sendDiagnostics({ uri, diagnostics: [] });
    } else if (documents.inFolder(dir).length > 0) {
      packages.get(dir)?.schedule(0);
    } else {
      void packages.get(dir)?.close();
      packages.delete(dir);
      publish(dir, new Map());
    }
  });

  connection.onCodeAction(async ({ textDocument: { uri }, range, context }) => {
    // On save, editors ask every Go server to organise the imports, and wait for the answer.
    if (!isOffered(context.only)) return [];
    const document = documents.get(uri);
    const scheduler = document?.file ? packages.get(path.dirname(document.file)) : undefined;
    const isAutomatic = context.triggerKind === lsp.CodeActionTriggerKind.Automatic;
    // An automatic request comes with each key, and must not start a check each time. Fixing on save cannot wait.
    if (!isAutomatic || context.only) scheduler?.hurry();
    for (;;) {
      const latest = await scheduler?.latest();
      // After a further edit, a fix would land on other code than was asked about.
      if (!latest || !document?.file || documents.get(uri) !== document) return [];
      const { result: check, signal } = latest;
      const asked = { check, uri, name: path.basename(document.file), range, only: context.only, isAutomatic, signal };
      const actions = await codeActions(asked).catch((error) => (signal.aborted ? [] : Promise.reject(error)));
      if (!signal.aborted) return actions;
    }
  });
  connection.onShutdown(async () => {
    await Promise.all([...packages.values()].map((each) => each.close()));
  });
  documents.listen(connection);
  connection.listen();
}
