import * as vscode from "vscode";
import { LanguageClient, type Middleware, State, TransportKind } from "vscode-languageclient/node.js";
import { NOT_CHECKED, SOURCE } from "../lsp/names.ts";
import { goEnvironment } from "./go.ts";
import type { Installation } from "./installation.ts";
import type { Status } from "./status.ts";

export interface Host {
  output: vscode.OutputChannel;
  /** Whether a document is this server's to check. */
  owns(document: vscode.TextDocument): boolean;
  onStatusChange(): void;
}

/** The language server of one installation. It runs on VS Code's own Node. */
export class Server {
  readonly #client: LanguageClient;
  /** By URI, what the server last said of a file. */
  readonly #said = new Map<string, vscode.Diagnostic[]>();

  constructor(
    readonly installation: Installation,
    private readonly host: Host,
  ) {
    const options = { env: goEnvironment() };
    this.#client = new LanguageClient(
      SOURCE,
      { module: installation.program, args: ["lsp"], transport: TransportKind.stdio, options },
      {
        documentSelector: [{ scheme: "file", language: "go" }],
        outputChannel: host.output,
        middleware: this.#middleware(),
      },
    );
    this.#client.onDidChangeState(({ newState }) => {
      if (newState === State.Stopped) this.#said.clear();
      host.onStatusChange();
    });
    host.output.appendLine(`Starting govet-defer ${installation.version} from ${installation.dir}`);
    // The client shows the failure itself.
    this.#client.start().catch(host.onStatusChange);
  }

  statusOf({ uri }: vscode.TextDocument): Status {
    const { version, isProjects } = this.installation;
    if (this.#client.state === State.Stopped) {
      return { kind: "failed", detail: "The server has stopped. The Output panel says why, under govet-defer." };
    }
    const copy = `govet-defer ${version}, ${isProjects ? "as installed in the project" : "from the extension"}`;
    const diagnostics = this.#said.get(uri.toString());
    const gap = diagnostics?.find(({ message }) => message.startsWith(NOT_CHECKED));
    if (!gap) return { kind: diagnostics ? "checked" : "checking", detail: copy };
    const kind = gap.severity === vscode.DiagnosticSeverity.Error ? "failed" : "unchecked";
    return { kind, detail: `${gap.message}\n${copy}` };
  }

  async stop(): Promise<void> {
    // It rejects if the server is not running, which leaves nothing to stop.
    await this.#client.dispose().catch(() => {});
  }

  #middleware(): Middleware {
    const { owns, onStatusChange } = this.host;
    const ifOwned = async (document: vscode.TextDocument, next: (document: vscode.TextDocument) => Promise<void>) =>
      owns(document) ? next(document) : undefined;
    return {
      didOpen: (document, next) => {
        this.#said.delete(document.uri.toString());
        return ifOwned(document, next);
      },
      didChange: (event, next) => ifOwned(event.document, () => next(event)),
      didSave: ifOwned,
      didClose: ifOwned,
      provideCodeActions: (document, range, context, token, next) =>
        owns(document) ? next(document, range, context, token) : [],
      handleDiagnostics: (uri, diagnostics, next) => {
        for (const diagnostic of diagnostics) linkToPage(diagnostic);
        this.#said.set(uri.toString(), diagnostics);
        next(uri, diagnostics);
        onStatusChange();
      },
    };
  }
}

/** The server's own link would open the page's Markdown source. */
function linkToPage(diagnostic: vscode.Diagnostic): void {
  const check = typeof diagnostic.code === "object" ? diagnostic.code.value : diagnostic.code;
  if (check === undefined) return;
  const target = vscode.Uri.from({ scheme: "command", path: `${SOURCE}.explain`, query: JSON.stringify([check]) });
  diagnostic.code = { value: check, target };
}
