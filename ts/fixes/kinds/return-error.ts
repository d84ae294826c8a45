import type { Range } from "../plan.ts";
import type { Kind } from "./kind.ts";

interface Plan {
  variable: string;
  assignment: Range;
  others: string[];
  value?: number;
  blocks: Range[];
}

/** Returns an error that was assigned and forgotten. */
export const returnError: Kind<Plan> = ({ variable, assignment, others, value, blocks }, { editor }) => {
  const start = `return ${others.map((other) => `${other}, `).join("")}`;
  if (value !== undefined) {
    editor.replace({ start: assignment.start, end: value }, start);
  } else {
    editor.open(blocks);
    editor.insert(assignment.start, "if ");
    editor.insert(assignment.end, `; ${variable} != nil {`);
    editor.addAfter(assignment, [`\t${start}${variable}`, "}"]);
  }
  return { title: "return the error" };
};
