import type { Kind } from "./kind.ts";

/** `if err != nil { err = closeErr }` becomes `if err == nil { err = closeErr }`. */
export const flipGuard: Kind<{ operator: number; result: string }> = ({ operator, result }, { editor }) => {
  editor.replace({ start: operator, end: operator + "!=".length }, "==");
  return { title: `test that ${result} is nil` };
};
