import type { Range } from "../plan.ts";
import type { Kind } from "./kind.ts";

interface Plan {
  name: string;
  result: Range;
  define?: number;
  var?: { before: number; type: string };
  bare: number[];
  results: string[];
  blocks: Range[];
}

/** `func f() (c Conn, err error) { c, err = dial()` becomes `func f() (_ Conn, err error) { c, err := dial()`. */
export const keepLocal: Kind<Plan> = (plan, { editor }) => {
  editor.replace(plan.result, "_");
  if (plan.define !== undefined) editor.insert(plan.define, ":");
  if (plan.var) {
    editor.open(plan.blocks);
    editor.addBefore(plan.var.before, [`var ${plan.name} ${plan.var.type}`]);
  }
  for (const end of plan.bare) editor.insert(end, ` ${plan.results.join(", ")}`);
  return { title: `keep ${plan.name} in a local variable`, assumes: plan.name };
};
