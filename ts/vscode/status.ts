import * as vscode from "vscode";
import { SOURCE } from "../lsp/names.ts";

export interface Status {
  /** An unchecked file is an everyday matter, as while code is half typed. A failure needs the user's help. */
  kind: "checking" | "checked" | "unchecked" | "failed";
  detail: string;
}

const TEXTS: Record<Status["kind"], string> = {
  checking: `$(sync~spin) ${SOURCE}`,
  checked: `$(check) ${SOURCE}`,
  unchecked: `$(circle-slash) ${SOURCE}: not checked`,
  failed: `$(error) ${SOURCE}: not checked`,
};

/** Says whether the file in front of the user was checked. */
export class StatusItem {
  readonly #item = vscode.window.createStatusBarItem("status", vscode.StatusBarAlignment.Right);

  constructor() {
    this.#item.name = SOURCE;
    this.#item.command = "workbench.actions.view.problems";
  }

  show(status: Status | undefined): void {
    if (!status) {
      this.#item.hide();
      return;
    }
    this.#item.text = TEXTS[status.kind];
    this.#item.tooltip = status.detail;
    this.#item.backgroundColor =
      status.kind === "failed" ? new vscode.ThemeColor("statusBarItem.errorBackground") : undefined;
    this.#item.show();
  }

  dispose(): void {
    this.#item.dispose();
  }
}
