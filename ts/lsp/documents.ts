import fs from "node:fs";
import path from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import * as lsp from "vscode-languageserver/node.js";
import { TextDocument } from "vscode-languageserver-textdocument";
import { caseRestorer } from "../config/spelling.ts";
import { inModuleCache } from "../report/module-path.ts";

export interface OpenDocument {
  uri: string;
  version: number;
  text: string;
  isGo: boolean;
  /** The Go file that it shows, which may not be on disk yet. Absent where its URI names none. */
  file?: string;
}

/** The editor's open files. Each change makes a new object. */
export class Documents extends lsp.TextDocuments<OpenDocument> {
  constructor() {
    super({
      create: (uri, language, version, text) => {
        const isGo = language === "go" || /\.go$/.test(uri);
        return { uri, version, text, isGo, file: goFileOf(uri) };
      },
      update: (document, changes, version) => {
        const before = TextDocument.create(document.uri, "go", document.version, document.text);
        return { ...document, version, text: TextDocument.update(before, changes, version).getText() };
      },
    });
  }

  inFolder(dir: string): (OpenDocument & { file: string })[] {
    return this.all().flatMap(({ file, ...rest }) => (file && path.dirname(file) === dir ? { ...rest, file } : []));
  }

  /** The text of each Go file that differs from what is on disk, and that Go can take in its place. */
  unsaved(): Map<string, Buffer> {
    const overlay = new Map<string, Buffer>();
    for (const { file, text } of this.all()) {
      // One replaced file in the module cache makes Go refuse every package.
      if (!file || !fs.existsSync(path.dirname(file)) || inModuleCache(file)) continue;
      const saved = savedText(file);
      // A new file would break its package until it has a package clause.
      if (saved === undefined ? /^\s*package\s/m.test(text) : saved !== text) overlay.set(file, Buffer.from(text));
    }
    return overlay;
  }

  /** An editor knows a file by the very URI that it sent, and editors differ in what they escape. */
  uriOf(file: string): string {
    const open = this.all().find((document) => document.file === file);
    if (open) return open.uri;
    const uri = pathToFileURL(file).href;
    const drive = /^file:\/\/\/([a-z]):/i.exec(uri)?.[1];
    const spelt = drive && new RegExp(`^file:///${drive}(:|%3A)`, "im").exec(this.keys().join("\n"))?.[0];
    return spelt ? spelt + uri.slice("file:///c:".length) : uri;
  }
}

function goFileOf(uri: string): string | undefined {
  try {
    const file = path.resolve(fileURLToPath(uri));
    const isFile = fs.statSync(file, { throwIfNoEntry: false })?.isFile() ?? true;
    return isFile && file.endsWith(".go") ? withCapitalDrive(caseRestorer()(file)) : undefined;
  } catch {
    // It has another scheme or a host, or it is no valid path.
    return undefined;
  }
}

const withCapitalDrive = (file: string) => file.replace(/^[a-z]:/, (drive) => drive.toUpperCase());

/** Editors hide the byte-order mark. */
function savedText(file: string): string | undefined {
  try {
    return fs.readFileSync(file, "utf8").replace(/^\uFEFF/, "");
  } catch {
    return undefined;
  }
}
