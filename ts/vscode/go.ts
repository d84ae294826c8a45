import path from "node:path";
import * as vscode from "vscode";
import { findProgram, isProgram } from "../toolchain/find-program.ts";

const GO = process.platform === "win32" ? "go.exe" : "go";

/** The settings by which the Go extension finds a Go that is not on PATH. */
export const GO_SETTINGS = ["go.alternateTools", "go.goroot"];

function configuredGo(): string | undefined {
  const settings = vscode.workspace.getConfiguration("go");
  const root = settings.get<string | null>("goroot");
  return [settings.get<{ go?: string }>("alternateTools")?.go, root && path.join(root, "bin", GO)].find(
    (file): file is string => !!file && path.isAbsolute(file) && path.basename(file) === GO && isProgram(file),
  );
}

/** What the server's environment needs so that it runs the same Go as gopls. */
export function goEnvironment(): Record<string, string> {
  const go = configuredGo();
  // Windows spells it Path, and would keep only one of two spellings.
  const name = Object.keys(process.env).find((each) => each.toUpperCase() === "PATH") ?? "PATH";
  return go ? { [name]: [path.dirname(go), process.env.PATH].join(path.delimiter) } : {};
}

export async function tellIfGoIsMissing(): Promise<void> {
  if (configuredGo() ?? findProgram("go")) return;
  const [download, settings] = ["Download Go", "Open Settings"];
  const choice = await vscode.window.showErrorMessage(
    'govet-defer cannot find Go, so nothing is checked. Install Go 1.22 or later and restart VS Code, or set "go.goroot".',
    download,
    settings,
  );
  if (choice === download) await vscode.env.openExternal(vscode.Uri.parse("https://go.dev/dl/"));
  if (choice === settings) await vscode.commands.executeCommand("workbench.action.openSettingsJson");
}
