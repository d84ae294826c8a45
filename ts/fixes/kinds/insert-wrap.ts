import type { Editor } from "../editor.ts";
import { qualify } from "../imports/qualifiers.ts";
import type { Range, Surround } from "../plan.ts";
import type { Kind } from "./kind.ts";

export interface InsertWrapPlan {
  data: object;
  body: Range;
  gap: Range;
  surround: Surround;
}

/** Starts a function with the template's output. */
export const insertWrap: Kind<InsertWrapPlan> = async ({ body, gap, surround }, context) => {
  const { editor, snippet, template } = context;
  if (!snippet || !template) return undefined;
  if (snippet.code === "") return "void";
  const code = await qualify(snippet, template, { ...context, surround });

  // A template whose output does not start with a defer leaves the finding in place, and must not be applied twice.
  const squeeze = (text: string) => text.replace(/\s/g, "");
  if (squeeze(editor.text({ start: gap.start, end: body.end })).includes(squeeze(code))) return "void";

  insertFirst(editor, code, body, gap);
  return { title: "start the function with the template's defer" };
};

function insertFirst(editor: Editor, code: string, body: Range, gap: Range): void {
  const lineEnd = editor.lineEnd(gap.start);
  if (lineEnd < gap.end) {
    editor.insert(lineEnd, `\n${code}`);
  } else if (gap.end === body.end - 1) {
    editor.replace(gap, `\n${code}\n`);
  } else if (editor.lineEnd(body.start) >= body.end && gap.start === body.start + 1) {
    editor.open([body]);
    editor.insert(gap.end, `${code.trimStart()}\n\t`);
  } else {
    editor.replace(gap, `\n${code}\n\t`);
  }
}
