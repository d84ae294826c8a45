import type { Editor } from "../editor.ts";
import type { Operand, Range } from "../plan.ts";

/**
 * Prepares to move a deferred call into a literal. Its operands must still be evaluated at the defer, so they become
 * variables before the statement. It gives the call with their names.
 */
export function pinOperands(editor: Editor, statement: number, call: Range, operands: Operand[]): string {
  let text = "";
  let copied = call.start;
  for (const { at, name } of operands) {
    text += editor.text({ start: copied, end: at.start }) + name;
    copied = at.end;
  }
  editor.addBefore(
    statement,
    operands.map(({ at, name }) => `${name} := ${editor.text(at)}`),
  );
  return text + editor.text({ start: copied, end: call.end });
}
