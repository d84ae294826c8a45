import path from "node:path";
import * as lsp from "vscode-languageserver/node.js";
import { VERSION } from "../core/version.ts";
import { ACTION_KINDS, codeActions } from "./code-actions.ts";
import { notChecked, SOURCE } from "./convert.ts";
import { Documents, type OpenDocument } from "./documents.ts";
import { checkPackage, type PackageCheck } from "./package-check.ts";
import { Scheduler } from "./scheduler.ts";

const CAPABILITIES: lsp.ServerCapabilities = {
  textDocumentSync: { openClose: true, change: lsp.TextDocumentSyncKind.Full, save: true },
  codeActionProvider: { codeActionKinds: ACTION_KINDS },
};

/** How long typing must rest before a check starts. */
const PAUSE_MS = 300;

const NO_FILE: lsp.Diagnostic = {
  ...notChecked({ message: "this text is not a .go file on this computer" }),
  severity: lsp.DiagnosticSeverity.Information,
};

/** Serves the Language Server Protocol until the editor ends the process. */
export function serve(input: NodeJS.ReadableStream, output: NodeJS.WritableStream): void {
  const connection = lsp.createConnection(input, output);
  const documents = new Documents();
  /** By folder, for those that have an open file. */
  const packages = new Map<string, Scheduler<PackageCheck>>();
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
    const scheduler =
      packages.get(dir) ??
      new Scheduler(
        (signal) => checkPackage(dir, documents, signal),
        ({ shown }) => publish(dir, shown),
      );
    packages.set(dir, scheduler);
    scheduler.schedule(pauseMs);
  }

  connection.onInitialize(() => ({ capabilities: CAPABILITIES, serverInfo: { name: SOURCE, version: VERSION } }));
  // Opening a file counts as a change too, but there is no typing to wait for.
  const opened = new WeakSet<OpenDocument>();
  documents.onDidOpen(({ document }) => opened.add(document));
  documents.onDidChangeContent(({ document }) => recheck(document, opened.has(document) ? 0 : PAUSE_MS));
  documents.onDidSave(({ document }) => {
    // A helper or the settings may have changed, which other packages depend on.
    for (const scheduler of packages.values()) scheduler.schedule(PAUSE_MS);
    recheck(document, 0);
  });
  documents.onDidClose(({ document: { uri, file, isGo } }) => {
    const dir = file && path.dirname(file);
    if (!dir) {
      if (isGo) void connection.sendDiagnostics({ uri, diagnostics: [] });
    } else if (documents.inFolder(dir).length > 0) {
      packages.get(dir)?.schedule(0);
    } else {
      void packages.get(dir)?.cancel();
      packages.delete(dir);
      publish(dir, new Map());
    }
  });

  connection.onCodeAction(async ({ textDocument: { uri }, range, context }) => {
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
    await Promise.all([...packages.values()].map((scheduler) => scheduler.cancel()));
  });
  documents.listen(connection);
  connection.listen();
}
