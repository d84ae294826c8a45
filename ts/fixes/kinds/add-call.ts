import { editNaming } from "../parts/naming.ts";
import type { Naming } from "../plan.ts";
import type { Kind } from "./kind.ts";

/** `defer track(&err)` becomes `defer track(&err)()`, and `defer track()` becomes `defer track()(&err)`. */
export const addCall: Kind<{ at: number; naming?: Naming }> = ({ at, naming }, { editor }) => {
  editor.insert(at, naming ? `(&${naming.result})` : "()");
  if (naming) editNaming(editor, naming);
  return { title: "call the returned function", assumes: naming };
};
