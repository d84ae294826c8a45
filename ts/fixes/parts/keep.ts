import type { Editor } from "../editor.ts";
import type { Keep, Package, Range } from "../plan.ts";

/** An `if` statement, cut where a fix may put an assignment before the condition. */
export interface IfStatement {
  condition: string;
  rest: string[];
}

export const indent = (lines: string[]): string[] => lines.map((line) => `\t${line}`);

export const linesOf = ({ condition, rest }: IfStatement): string[] => [`if ${condition} {`, ...rest];

/** Adds the local to the result. A lone failure stays as it is, so that callers can still compare it with `==`. */
export function combine(editor: Editor, keep: Keep, localFailed: boolean): IfStatement {
  const { result, local, join, failed } = keep;
  const take = `\t${result} = ${local}`;
  if (!join) return { condition: `${result} == nil`, rest: [take, "}"] };

  const both = [`\t${joinBoth(editor, keep, join)}`, "}"];
  const isNew = localFailed ? undefined : `${local} != nil`;
  if (failed && isNew) return { condition: isNew, rest: both };
  return { condition: `${result} == nil`, rest: [take, isNew ? `} else if ${isNew} {` : "} else {", ...both] };
}

function joinBoth(editor: Editor, { result, local }: Keep, join: Package): string {
  return `${result} = ${editor.use(join)}.Join(${result}, ${local})`;
}

export function editKeep(editor: Editor, keep: Keep): void {
  editor.open(keep.blocks);
  const { statement, value, fresh, join, result } = keep;
  if (!value) editDetour(editor, keep);
  else if (fresh && join) {
    // No caller can be comparing an error that is made here.
    editor.replace({ start: statement, end: value.start }, `${result} = ${editor.use(join)}.Join(${result}, `);
    editor.insert(value.end, ")");
  } else editCapture(editor, keep, value, combine(editor, keep, false));
}

/** Turns the statement into `if local := value; …`. */
export function editCapture(editor: Editor, { local, statement }: Keep, value: Range, then: IfStatement): void {
  editor.replace({ start: statement, end: value.start }, `if ${local} := `);
  editor.insert(value.end, `; ${then.condition} {`);
  editor.addAfter({ start: statement, end: value.end }, then.rest);
}

function editDetour(editor: Editor, keep: Keep): void {
  const { statement, uses, operator, declare, exits } = keep;
  if (declare) editor.addBefore(statement, [`var ${keep.local} error`]);
  if (operator !== undefined) editor.insert(operator, ":");
  for (const use of uses) editor.replace(use, keep.local);
  for (const exit of exits) {
    const lines =
      keep.failed && exit.failed && keep.join
        ? [joinBoth(editor, keep, keep.join)]
        : linesOf(combine(editor, keep, exit.failed));
    if (exit.before) editor.addBefore(exit.statement.start, lines);
    else editor.addAfter(exit.statement, lines);
  }
}
