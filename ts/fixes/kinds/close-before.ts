import type { Range } from "../plan.ts";
import type { Kind } from "./kind.ts";

interface Plan {
  call: Range;
  before: number;
  others: string[];
  blocks: Range[];
}

/** Closes a file, and checks the error, before the statement that publishes it. */
export const closeBefore: Kind<Plan> = ({ call, before, others, blocks }, { editor }) => {
  editor.open(blocks);
  editor.addBefore(before, [
    `if err := ${editor.text(call)}; err != nil {`,
    `\treturn ${[...others, "err"].join(", ")}`,
    "}",
  ]);
  return { title: "close the file before it is published", assumes: call.start };
};
