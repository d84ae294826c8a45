import type { Kind } from "./kind.ts";

/** `wrap(&err)` becomes `defer wrap(&err)`. */
export const addDefer: Kind<{ at: number }> = ({ at }, { editor }) => {
  editor.insert(at, "defer ");
  return { title: "defer the call" };
};
