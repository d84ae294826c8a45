import type { Range } from "../plan.ts";
import type { Kind } from "./kind.ts";

interface Plan {
  call?: Range;
  text?: string;
  before?: number;
  after?: Range;
  deferred: boolean;
  blocks: Range[];
}

/** Makes a release just before the return that skips it, or defers one that is missing below the acquisition. */
export const addRelease: Kind<Plan> = ({ call, text, before, after, deferred, blocks }, { editor }) => {
  const release = call ? editor.text(call) : text;
  const lines = [`${deferred ? "defer " : ""}${release}`];
  editor.open(blocks);
  if (after) editor.addAfter(after, lines);
  if (before !== undefined) editor.addBefore(before, lines);
  return { title: after ? "defer the release" : "release before the return", assumes: release };
};
