import { editNaming } from "../parts/naming.ts";
import type { Naming, Package, Range } from "../plan.ts";
import type { Kind } from "./kind.ts";

interface Plan {
  naming: Naming;
  fmt: Package;
  value: string;
  call?: Range;
  after: Range;
  guard: boolean;
  blocks: Range[];
}

/** Makes an error of the value that a deferred literal recovers. */
export const returnPanic: Kind<Plan> = ({ naming, fmt, value, call, after, guard, blocks }, { editor }) => {
  editNaming(editor, naming);
  editor.open(blocks);
  if (call) editor.replace(call, `${value} := recover(); ${value}`);
  const assignment = `${naming.result} = ${editor.use(fmt)}.Errorf("panic: %v", ${value})`;
  editor.addAfter(after, guard ? [`if ${naming.result} == nil {`, `\t${assignment}`, "}"] : [assignment]);
  return { title: "return the panic as an error" };
};
