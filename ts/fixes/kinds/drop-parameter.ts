import type { Range } from "../plan.ts";
import type { Kind } from "./kind.ts";

/** `defer func(e error) { report(e) }(err)` becomes `defer func() { report(err) }()`. */
export const dropParameter: Kind<{ variable: string; removed: Range[]; uses: Range[] }> = (plan, { editor }) => {
  const { variable, removed, uses } = plan;
  for (const range of removed) editor.replace(range, "");
  for (const use of uses.filter((range) => editor.text(range) !== variable)) editor.replace(use, variable);
  return { title: `let the function literal read ${variable} when it runs` };
};
