import fs from "node:fs";
import path from "node:path";
import * as vscode from "vscode";
import type { Installation } from "./installation.ts";

/** Shows a check's page beside the code. Without a check, it asks for one. */
export async function explain({ dir }: Installation, check: unknown): Promise<void> {
  const folder = path.join(dir, "docs", "checks");
  const checks = fs
    .readdirSync(folder)
    .map((name) => path.basename(name, ".md"))
    .filter((name) => name !== "README");
  const chosen = checks.find((each) => each === check) ?? (await vscode.window.showQuickPick(checks));
  if (!chosen) return;
  await vscode.commands.executeCommand(
    "markdown.showPreviewToSide",
    vscode.Uri.file(path.join(folder, `${chosen}.md`)),
  );
}
