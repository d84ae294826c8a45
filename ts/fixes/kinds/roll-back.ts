import type { Range } from "../plan.ts";
import type { Kind } from "./kind.ts";

interface Plan {
  before: number;
  value: string;
  transaction: Range;
  arguments: Range;
  blocks: Range[];
}

/** Makes a deferred literal that commits roll back during a panic. */
export const rollBack: Kind<Plan> = (plan, { editor }) => {
  editor.open(plan.blocks);
  editor.addBefore(plan.before, [
    `if ${plan.value} := recover(); ${plan.value} != nil {`,
    `\t${editor.text(plan.transaction)}.Rollback${editor.text(plan.arguments)}`,
    `\tpanic(${plan.value})`,
    "}",
  ]);
  return { title: "roll back during a panic" };
};
