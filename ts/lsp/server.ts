import path from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import * as lsp from "vscode-languageserver/node.js";
import { VERSION } from "../core/version.ts";
import { codeActions } from "./code-actions.ts";
import { SOURCE } from "./convert.ts";
import { type OpenDocument, openDocuments } from "./documents.ts";
import { checkPackage, type PackageCheck } from "./package-check.ts";

const CAPABILITIES: lsp.ServerCapabilities = {
  textDocumentSync: { openClose: true, change: lsp.TextDocumentSyncKind.Full, save: true },
  codeActionProvider: { codeActionKinds: [lsp.CodeActionKind.QuickFix] },
};

interface Package {
  /** The newest check, which may still be running. */
  run?: { controller: AbortController; ended: Promise<void> };
  /** What the editor shows. */
  published?: PackageCheck;
}

/** Serves the Language Server Protocol until the editor ends the process. */
export function serve(input: NodeJS.ReadableStream, output: NodeJS.WritableStream): void {
  const connection = lsp.createConnection(input, output);
  const documents = openDocuments();
  const packages = new Map<string, Package>();

  /** An editor knows a file by the very URI that it sent, and editors differ in what they escape. */
  const uriOf = (file: string) => documents.keys().find((uri) => goFileOf(uri) === file) ?? pathToFileURL(file).href;

  function publish(dir: string, state: Package, check: PackageCheck): void {
    for (const name of new Set([...check.shown.keys(), ...(state.published?.shown.keys() ?? [])])) {
      void connection.sendDiagnostics({ uri: uriOf(path.join(dir, name)), diagnostics: check.shown.get(name) ?? [] });
    }
    state.published = check;
  }

  function recheck({ document }: lsp.TextDocumentChangeEvent<OpenDocument>): void {
    const file = goFileOf(document.uri);
    if (!file) return;
    const dir = path.dirname(file);
    const state = packages.get(dir) ?? {};
    packages.set(dir, state);

    const previous = state.run;
    previous?.controller.abort();
    const controller = new AbortController();
    const ended = (async () => {
      await previous?.ended;
      const check = await checkPackage(file, controller.signal);
      if (!controller.signal.aborted) publish(dir, state, check);
    })().catch((error) => connection.window.showErrorMessage(`${SOURCE}: internal error: ${error}`));
    state.run = { controller, ended: ended.then(() => {}) };
  }

  connection.onInitialize(() => ({ capabilities: CAPABILITIES, serverInfo: { name: SOURCE, version: VERSION } }));
  documents.onDidOpen(recheck);
  documents.onDidSave(recheck);
  connection.onCodeAction(({ textDocument, range, context }) => {
    const file = goFileOf(textDocument.uri);
    const document = documents.get(textDocument.uri);
    const check = file && packages.get(path.dirname(file))?.published;
    const wanted = context.only?.includes(lsp.CodeActionKind.QuickFix) ?? true;
    return check && document && wanted ? codeActions(check, path.basename(file), document, range) : [];
  });
  connection.onShutdown(async () => {
    for (const { run } of packages.values()) run?.controller.abort();
    await Promise.all([...packages.values()].map(({ run }) => run?.ended));
  });
  documents.listen(connection);
  connection.listen();
}

function goFileOf(uri: string): string | undefined {
  return uri.startsWith("file:") && uri.endsWith(".go") ? fileURLToPath(uri) : undefined;
}
