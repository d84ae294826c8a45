import { editKeep } from "../parts/keep.ts";
import type { Keep } from "../plan.ts";
import type { Kind } from "./kind.ts";

/** Adds a deferred call's error to the result that it would overwrite. */
export const keepBoth: Kind<{ keep: Keep }> = ({ keep }, { editor }) => {
  editKeep(editor, keep);
  // A detour may declare its local in a block, where that of another fix would clash with it.
  return { title: keep.join ? "keep both errors" : "keep the first error", safe: true, assumes: keep.detour };
};
