import type { Range } from "../plan.ts";
import type { Kind } from "./kind.ts";

interface Plan {
  statement: Range;
  after: Range;
  blocks: Range[];
}

/** Moves a defer statement, with its comments, below another statement of its block. */
export const moveDefer: Kind<Plan> = ({ statement, after, blocks }, { editor }) => {
  editor.open(blocks);
  editor.addAfter(after, [editor.text(statement)]);
  editor.remove(statement);
  return { title: after.start < statement.start ? "move the defer above the return" : "move the defer below the test" };
};
