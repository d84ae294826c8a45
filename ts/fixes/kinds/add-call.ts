import type { Kind } from "./kind.ts";

/** `defer track(&err)` becomes `defer track(&err)()`. */
export const addCall: Kind<{ at: number }> = ({ at }, { editor }) => {
  editor.insert(at, "()");
  return { title: "call the returned function", safe: true };
};
