import { editKeep } from "../parts/keep.ts";
import { editNaming } from "../parts/naming.ts";
import type { Keep, Naming } from "../plan.ts";
import type { Kind } from "./kind.ts";

/** Makes deferred code work on the function's error result, in place of a local. */
export const nameResult: Kind<{ naming: Naming; keeps: Keep[] }> = (plan, { editor }) => {
  const { naming, keeps } = plan;
  for (const keep of keeps) editKeep(editor, keep);
  editNaming(editor, naming);
  const title = naming.unnamed ? `name the result ${naming.result}` : `use the result ${naming.result}`;
  return { title, safe: true, assumes: plan };
};
