import type { Editor } from "../editor.ts";
import type { Operand, Range } from "../plan.ts";

/**
 * Prepares to move a deferred call into a literal. Its operands must still be evaluated at the defer, so they become
 * the literal's arguments or, where the file cannot spell one's type, variables before the statement.
 */
export function pinOperands(
  editor: Editor,
  statement: number,
  call: Range,
  operands: Operand[],
): { call: string; parameters: string; args: string } {
  let text = "";
  let copied = call.start;
  for (const { at, name } of operands) {
    text += editor.text({ start: copied, end: at.start }) + name;
    copied = at.end;
  }
  text += editor.text({ start: copied, end: call.end });

  if (operands.some(({ type }) => type === "")) {
    editor.addBefore(
      statement,
      operands.map(({ at, name }) => `${name} := ${editor.text(at)}`),
    );
    return { call: text, parameters: "", args: "" };
  }
  return {
    call: text,
    parameters: operands.map(({ name, type }) => `${name} ${type}`).join(", "),
    args: operands.map(({ at }) => editor.text(at)).join(", "),
  };
}
