import * as lsp from "vscode-languageserver/node.js";

export interface OpenDocument {
  uri: string;
  text: string;
}

/** The editor's open files. It sends each change as the whole text. */
export function openDocuments(): lsp.TextDocuments<OpenDocument> {
  return new lsp.TextDocuments<OpenDocument>({
    create: (uri, _language, _version, text) => ({ uri, text }),
    update: ({ uri, text }, changes) => ({ uri, text: changes.at(-1)?.text ?? text }),
  });
}
