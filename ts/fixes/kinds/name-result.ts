import { editKeep } from "../parts/keep.ts";
import { editNaming, editRenames } from "../parts/naming.ts";
import type { Keep, Naming, Rename } from "../plan.ts";
import type { Kind } from "./kind.ts";

interface Plan {
  naming: Naming;
  keeps: Keep[];
  /** Set where the variable is a deferred literal's own, and stays. */
  shadow?: Rename[];
  /** The edit stays in the variable's block. */
  confined?: boolean;
}

/** Makes deferred code work on the function's error result, in place of a local. */
export const nameResult: Kind<Plan> = (plan, { editor }) => {
  const { naming, keeps, shadow } = plan;
  for (const keep of keeps) editKeep(editor, keep);
  editNaming(editor, naming);
  if (shadow) editRenames(editor, shadow);
  const title = naming.unnamed ? `name the result ${naming.result}` : `use the result ${naming.result}`;
  return { title, assumes: plan.confined ? [naming.result, naming.unnamed] : shadow ? naming : plan };
};
