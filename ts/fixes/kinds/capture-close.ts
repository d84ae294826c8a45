import type { Editor } from "../editor.ts";
import { referTo } from "../imports/qualifiers.ts";
import { combine, editCapture, type IfStatement, indent, linesOf } from "../parts/keep.ts";
import { editNaming } from "../parts/naming.ts";
import { pinOperands } from "../parts/operands.ts";
import type { Capture, Keep, Naming, Operand, Package, Range, Surround } from "../plan.ts";
import type { Kind, KindContext } from "./kind.ts";

interface Plan {
  naming: Naming;
  keep: Keep & { capture: Capture };
  closed?: { errors: Package; os: Package };
  direct?: Direct;
}

interface Direct {
  statement: number;
  operands: Operand[];
  method: Range;
  action: string;
  surround?: Surround;
}

/** Adds the error of a deferred Close or Flush to the function's result. */
export const captureClose: Kind<Plan> = async (plan, context) => {
  const { naming, keep, direct } = plan;
  const { editor } = context;
  if (!direct) {
    editor.open(keep.blocks);
    editCapture(editor, keep, keep.capture, handle(editor, plan));
  } else if (!(await deferHelper(plan, direct, context))) {
    deferLiteral(plan, direct, editor);
  }
  editNaming(editor, naming);
  const title = `${naming.unnamed ? "name the result and add" : "add"} the error to ${naming.result}`;
  return { title, safe: true, assumes: [naming, direct?.operands.filter(({ type }) => type === "")] };
};

function handle(editor: Editor, { keep, closed }: Plan): IfStatement {
  if (!closed) return combine(editor, keep, false);
  const wasClosed = `${editor.use(closed.errors)}.Is(${keep.local}, ${editor.use(closed.os)}.ErrClosed)`;
  const condition = `${keep.local} != nil && !${wasClosed}`;
  return { condition, rest: [...indent(linesOf(combine(editor, keep, true))), "}"] };
}

async function deferHelper({ keep }: Plan, direct: Direct, { editor, file, catalog }: KindContext): Promise<boolean> {
  const { surround } = direct;
  const helper = await catalog.helperFor(file);
  if (!helper || !surround) return false;
  const qualifier = await referTo(helper, { editor, file, catalog, surround });
  // The action is made of identifiers, so it holds no verb and needs no escapes.
  const args = `&${keep.result}, ${editor.text(direct.method)}, "${direct.action}"`;
  editor.replace(keep.capture.value, `${qualifier}Do(${args})`);
  return true;
}

function deferLiteral(plan: Plan, { statement, operands }: Direct, editor: Editor): void {
  const { local, blocks, capture } = plan.keep;
  editor.open(blocks);
  const { call, parameters, args } = pinOperands(editor, statement, capture.value, operands);
  const { condition, rest } = handle(editor, plan);
  const body = linesOf({ condition: `${local} := ${call}; ${condition}`, rest });
  editor.replace(capture.value, `func(${parameters}) {`);
  editor.addAfter({ start: statement, end: capture.value.end }, [...indent(body), `}(${args})`]);
}
