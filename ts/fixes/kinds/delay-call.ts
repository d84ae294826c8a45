import { pinOperands } from "../parts/operands.ts";
import type { Operand, Range } from "../plan.ts";
import type { Kind } from "./kind.ts";

interface Plan {
  variable: string;
  statement: number;
  call: Range;
  operands: Operand[];
}

/** `defer report(err)` becomes `defer func() { report(err) }()`. */
export const delayCall: Kind<Plan> = (plan, { editor }) => {
  const call = pinOperands(editor, plan.statement, plan.call, plan.operands);
  const newline = editor.newline(plan.statement);
  // Indenting the lines of a raw string would change it.
  const indented = call.includes("`") ? call : call.replaceAll("\n\t", "\n\t\t");
  const body = call.includes("\n") ? `${newline}\t${indented}${newline}` : ` ${call} `;
  editor.replace(plan.call, `func() {${body}}()`);
  return { title: `move the call into a function literal, which reads ${plan.variable} when it runs` };
};
