import { editKeep } from "../parts/keep.ts";
import { editNaming, editRename } from "../parts/naming.ts";
import type { Keep, Naming, Rename } from "../plan.ts";
import type { Kind } from "./kind.ts";

interface Plan {
  naming: Naming;
  keeps: Keep[];
  shadow?: Rename;
  confined: boolean;
}

/** Makes deferred code work on the function's error result, in place of a local. */
export const nameResult: Kind<Plan> = (plan, { editor }) => {
  const { naming, keeps, shadow } = plan;
  for (const keep of keeps) editKeep(editor, keep);
  editNaming(editor, naming);
  if (shadow) editRename(editor, shadow);
  const title = naming.unnamed ? `name the result ${naming.result}` : `use the result ${naming.result}`;
  return { title, assumes: plan.confined ? [naming.result, naming.unnamed] : shadow ? naming : plan };
};
