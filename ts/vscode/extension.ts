// The VS Code extension. Its manifest keeps VS Code from loading it in a workspace that is not trusted.
import * as vscode from "vscode";
import { OUR_FIX_ALL, SOURCE } from "../lsp/names.ts";
import { explain } from "./explain.ts";
import { GO_SETTINGS } from "./go.ts";
import { installationIn } from "./installation.ts";
import { Servers } from "./servers.ts";
import { StatusItem } from "./status.ts";

const { commands, window, workspace } = vscode;

let servers: Servers;

const isGo = ({ languageId }: vscode.TextDocument) => languageId === "go";

export function activate(context: vscode.ExtensionContext): void {
  const bundled = installationIn(context.asAbsolutePath("server"), false);
  const output = window.createOutputChannel(SOURCE);
  const item = new StatusItem();

  function showStatus(): void {
    const document = window.activeTextEditor?.document;
    item.show(document && isGo(document) ? servers.statusOf(document) : undefined);
  }

  function start(): void {
    servers = new Servers(bundled, output, showStatus);
    for (const document of workspace.textDocuments.filter(isGo)) servers.assign(document);
    showStatus();
  }

  async function restart(): Promise<void> {
    const earlier = servers;
    start();
    await earlier.stop();
  }

  start();
  context.subscriptions.push(
    output,
    item,
    window.onDidChangeActiveTextEditor(showStatus),
    // A change of a document's language counts as opening it.
    workspace.onDidOpenTextDocument((document) => {
      if (isGo(document)) servers.assign(document);
      showStatus();
    }),
    workspace.onDidChangeWorkspaceFolders(restart),
    workspace.onDidChangeConfiguration(
      (change) => GO_SETTINGS.some((setting) => change.affectsConfiguration(setting)) && restart(),
    ),
    commands.registerCommand(`${SOURCE}.restart`, restart),
    commands.registerCommand(`${SOURCE}.explain`, (check: unknown) =>
      explain(servers.installationOf(window.activeTextEditor?.document), check),
    ),
    commands.registerCommand(`${SOURCE}.fixAll`, () =>
      commands.executeCommand("editor.action.sourceAction", { kind: OUR_FIX_ALL, apply: "first" }),
    ),
  );
}

export const deactivate = () => servers.stop();
