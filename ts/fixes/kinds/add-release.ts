import type { Range } from "../plan.ts";
import type { Kind } from "./kind.ts";

interface Plan {
  call: Range;
  method?: string;
  after?: Range;
  before?: number;
  removed: Range[];
  blocks: Range[];
}

/** Defers a release below its acquisition, or else makes it before the return that skips it. */
export const addRelease: Kind<Plan> = ({ call, method, after, before, removed, blocks }, { editor }) => {
  const release = editor.text(call) + (method ? `.${method}()` : "");
  editor.open(blocks);
  if (after) editor.addAfter(after, [`defer ${release}`]);
  if (before !== undefined) editor.addBefore(before, [release]);
  for (const statement of removed) editor.remove(statement);
  return { title: after ? "defer the release" : "release before the return", assumes: call.start };
};
