import * as vscode from "vscode";
import { tellIfGoIsMissing } from "./go.ts";
import { type Installation, projectsInstallation } from "./installation.ts";
import { Server } from "./server.ts";
import type { Status } from "./status.ts";

/** Gives each Go document to the server of its project's installation, or else to that of the extension's own. */
export class Servers {
  /** By the installation's folder. */
  readonly #running = new Map<string, Server>();
  /** A document stays with its server, which must hear of its end. One that has none has the reason here. */
  readonly #assigned = new WeakMap<vscode.TextDocument, Server | Status>();

  constructor(
    private readonly bundled: Installation,
    private readonly output: vscode.OutputChannel,
    private readonly onStatusChange: () => void,
  ) {}

  /** Starts the document's server, if it has one that is not running yet. */
  assign(document: vscode.TextDocument): Server | Status {
    const assigned = this.#assigned.get(document) ?? this.#choose(document);
    this.#assigned.set(document, assigned);
    return assigned;
  }

  statusOf(document: vscode.TextDocument): Status {
    const assigned = this.assign(document);
    return assigned instanceof Server ? assigned.statusOf(document) : assigned;
  }

  installationOf(document: vscode.TextDocument | undefined): Installation {
    const assigned = document && this.#assigned.get(document);
    return assigned instanceof Server ? assigned.installation : this.bundled;
  }

  async stop(): Promise<void> {
    await Promise.all([...this.#running.values()].map((server) => server.stop()));
  }

  #choose({ uri }: vscode.TextDocument): Server | Status {
    if (uri.scheme !== "file") return { kind: "unchecked", detail: "This text is not a file on disk." };
    const folder = vscode.workspace.getWorkspaceFolder(uri);
    // Mostly it is a dependency that the user has jumped into.
    if (!folder && vscode.workspace.workspaceFolders?.length) {
      return { kind: "unchecked", detail: "This file is outside the workspace." };
    }
    try {
      return this.#serverOf((folder && projectsInstallation(uri.fsPath, folder.uri.fsPath)) ?? this.bundled);
    } catch (error) {
      return { kind: "failed", detail: error instanceof Error ? error.message : String(error) };
    }
  }

  #serverOf(installation: Installation): Server {
    if (this.#running.size === 0) void tellIfGoIsMissing();
    const server: Server =
      this.#running.get(installation.dir) ??
      new Server(installation, {
        output: this.output,
        owns: (document) => this.assign(document) === server,
        // Later, since a server tells of its start before it is known here.
        onStatusChange: () => queueMicrotask(this.onStatusChange),
      });
    this.#running.set(installation.dir, server);
    return server;
  }
}
