import type { Editor } from "../editor.ts";
import { type FoundHelper, helpersOfModule, helpersOfPackage } from "../imports/close-helper.ts";
import { referTo } from "../imports/qualifiers.ts";
import { combine, editCapture, type IfStatement, indent, linesOf } from "../parts/keep.ts";
import { editNaming } from "../parts/naming.ts";
import { pinOperands } from "../parts/operands.ts";
import type { Keep, Naming, Operand, Package, Range, Surround } from "../plan.ts";
import { whereCompared } from "../safety.ts";
import type { Kind, KindContext } from "./kind.ts";

interface Plan {
  naming: Naming;
  keep: Keep & { value: Range };
  /** Set where the file may have been closed before, so that os.ErrClosed is no failure. */
  closed?: { errors: Package; os: Package };
  /** Set where the call is deferred itself, and has to move into a literal or give way to a close helper. */
  direct?: Direct;
}

interface Direct {
  statement: number;
  operands: Operand[];
  method: Range;
  receiver: Range;
  /** The types of parameter that can take the receiver, in order to close it. */
  fits: string[];
  /** What failed, as in "close f". */
  action: string;
  /** A helper may combine the error with the function's failure. */
  mayJoin: boolean;
  /** It may also wrap a lone failure. */
  mayWrap: boolean;
  surround?: Surround;
}

/** Returns the error of a deferred Close or Flush, through the project's own helper if it has one. */
export const captureClose: Kind<Plan> = async (plan, context) => {
  const { naming, keep, direct } = plan;
  const { editor } = context;
  if (!direct) {
    editor.open(keep.blocks);
    editCapture(editor, keep, keep.value, handle(editor, plan));
  } else if (!(await deferHelper(plan, direct, context))) {
    deferLiteral(plan, direct, editor);
  }
  editNaming(editor, naming);
  const title = `${naming.unnamed ? "name the result and add" : "add"} the error to ${naming.result}`;
  return { title, assumes: naming };
};

function handle(editor: Editor, { keep, closed }: Plan): IfStatement {
  const { condition, rest } = combine(editor, keep, false);
  if (!closed) return { condition, rest };
  const wasClosed = `${editor.use(closed.errors)}.Is(${keep.local}, ${editor.use(closed.os)}.ErrClosed)`;
  return { condition: `${condition} && !${wasClosed}`, rest };
}

async function deferHelper(plan: Plan, direct: Direct, context: KindContext): Promise<boolean> {
  const { surround } = direct;
  const helper = surround && (await chooseHelper(plan, direct, surround, context));
  if (!helper) return false;
  const { editor } = context;
  const qualifier = helper.home ? await referTo(helper.home, { ...context, surround }) : "";
  const args: Record<string, string> = {
    error: `&${plan.keep.result}`,
    func: editor.text(direct.method),
    // The action is made of identifiers, so it holds no verb and needs no escapes.
    message: `"${direct.action}"`,
  };
  const list = helper.params.map((param) => args[param] ?? editor.text(direct.receiver));
  editor.replace(plan.keep.value, `${qualifier}${helper.name}(${list.join(", ")})`);
  return true;
}

/** The package's own helper, else that of `init --helpers`, else the module's: the first that keeps the fix safe. */
async function chooseHelper(
  { closed }: Plan,
  { fits, mayJoin, mayWrap }: Direct,
  surround: Surround,
  context: KindContext,
): Promise<Pick<FoundHelper, "name" | "params" | "home"> | undefined> {
  const { file, catalog } = context;
  const firstSuitable = async (helpers: FoundHelper[]) => {
    for (const helper of closed ? [] : helpers) {
      const takesIt = helper.params.every((param) => ["error", "func", "message", ...fits].includes(param));
      if (!takesIt || (helper.joins && !mayJoin) || (!helper.home && surround.locals.includes(helper.name))) continue;
      if (!helper.wraps || (mayWrap && !(await whereCompared(context)))) return helper;
    }
    return undefined;
  };
  const own = await firstSuitable(await helpersOfPackage(file, surround.package, catalog));
  if (own) return own;
  const home = mayJoin ? await catalog.helperFor(file) : undefined;
  if (home) return { name: "Do", params: ["error", "func", "message"], home };
  return firstSuitable(await catalog.once(["module helpers", file.pkgPath], () => helpersOfModule(file, catalog)));
}

function deferLiteral(plan: Plan, { statement, operands }: Direct, editor: Editor): void {
  const { local, blocks, value } = plan.keep;
  editor.open(blocks);
  const call = pinOperands(editor, statement, value, operands);
  const { condition, rest } = handle(editor, plan);
  const body = linesOf({ condition: `${local} := ${call}; ${condition}`, rest });
  editor.replace(value, "func() {");
  editor.addAfter({ start: statement, end: value.end }, [...indent(body), "}()"]);
}
