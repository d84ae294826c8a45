import type { Range } from "../plan.ts";
import type { Kind } from "./kind.ts";

interface Plan {
  call: Range;
  method?: string;
  before: number;
  deferred: boolean;
  blocks: Range[];
}

/** Makes a release just before the return that skips it. It is deferred where the return's operands may need the value. */
export const addRelease: Kind<Plan> = ({ call, method, before, deferred, blocks }, { editor }) => {
  editor.open(blocks);
  editor.addBefore(before, [`${deferred ? "defer " : ""}${editor.text(call)}${method ? `.${method}()` : ""}`]);
  return { title: "release before the return", assumes: call.start };
};
