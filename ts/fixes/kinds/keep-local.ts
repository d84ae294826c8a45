import type { Range } from "../plan.ts";
import type { Kind } from "./kind.ts";

interface Plan {
  name: string;
  result: Range;
  /** The local is declared by a "=" that becomes ":=", by a new statement, or else by a ":=" that is there. */
  define?: number;
  var?: { before: number; type: string; blocks: Range[] };
  /** The ends of the bare returns, and what they return. */
  bare: number[];
  results: string[];
}

/** `func f() (c Conn, err error) { c, err = dial()` becomes `func f() (_ Conn, err error) { c, err := dial()`. */
export const keepLocal: Kind<Plan> = (plan, { editor }) => {
  editor.replace(plan.result, "_");
  if (plan.define !== undefined) editor.insert(plan.define, ":");
  if (plan.var) {
    editor.open(plan.var.blocks);
    editor.addBefore(plan.var.before, [`var ${plan.name} ${plan.var.type}`]);
  }
  for (const end of plan.bare) editor.insert(end, ` ${plan.results.join(", ")}`);
  return { title: `keep ${plan.name} in a local variable`, assumes: plan.name };
};
