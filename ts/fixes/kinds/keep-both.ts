import { editKeep } from "../parts/keep.ts";
import type { Keep } from "../plan.ts";
import type { Kind } from "./kind.ts";

/** Adds a deferred call's error to the result that it would overwrite. */
export const keepBoth: Kind<{ keep: Keep }> = ({ keep }, { editor }) => {
  editKeep(editor, keep);
  return { title: keep.join ? "keep both errors" : "keep the first error" };
};
