// Writes functions with one or two defects around `defer`, among statements that make a fix hard to get right.
//
// To add a kind of defect, put a file in shapes/ whose default export is a list of shapes. A shape is a function of
// `{ pick, site, id, fail, helpers }`, and returns:
//   start     the lines up to and including the defer. `err` is in scope there, as a local or as the result
//   during    lines of which some are put among the later statements
//   ends      lines that may end the function
//   result    "named" or "local", if it needs `err` to be one of these
//   wraps     its author means it to wrap the error
// `site()` numbers an operation of testdata/execution/world, `site("deferred")` one in deferred code. `id` is unique in
// the function. `fail` is the statement that returns `err`. `helpers` says whether close helpers may be deferred.
import fs from "node:fs";
import fc from "fast-check";

const folder = new URL("shapes/", import.meta.url);
const SHAPES = (
  await Promise.all(
    fs
      .readdirSync(folder)
      .sort()
      .map((name) => import(new URL(name, folder))),
  )
).flatMap((module) => module.default);

const statements = (site) => [
  () => `if err := w.Step(${site()}); err != nil {\nreturn err\n}`,
  () => `if err := w.Step(${site()}); err != nil {\nreturn fmt.Errorf("step: %w", err)\n}`,
  () => `if err = w.Step(${site()}); err != nil {\nreturn err\n}`,
  () => `if err = w.Step(${site()}); err != nil {\nreturn err\n}`,
  () => `if err = w.Step(${site()}); err != nil {\nreturn fmt.Errorf("step: %w", err)\n}`,
  () => `if n, err := w.Count(${site()}); err != nil {\nreturn err\n} else {\nw.Log(n)\n}`,
  () => `if w.Flip(${site()}) {\nreturn nil\n}`,
  () => `if w.Flip(${site()}) {\nreturn w.Step(${site()})\n}`,
  () => `if w.Flip(${site()}) {\nreturn w.Refuse(${site()})\n}`,
  () => `if w.Flip(${site()}) {\nw.Log("undo by hand")\nreturn w.Refuse(${site()})\n}`,
  (n = site()) => `lock${n} := w.Mutex()\nlock${n}.Lock()\ndefer lock${n}.Unlock()`,
  (n = site()) =>
    `whole${n} := w.Whole()\nif err := whole${n}.Build(${n}); err != nil {\nreturn err\n}\ndefer whole${n}.Close()`,
];

/** Failures that the function overcomes. */
const swallowed = (site) => [
  () => `if err = w.Try(${site()}); err != nil {\nreturn nil\n}`,
  () => `if err = w.Try(${site()}); err != nil {\nw.Log("going on")\n}`,
  () => `err = w.Try(${site()})\nswitch {\ncase err != nil:\nreturn nil\n}`,
  () => `if err = w.Try(${site()}); w.Flip(${site()}) {\nreturn ignore(err)\n}\nerr = nil`,
  () => `for {\nif err = w.Next(${site()}); err == io.EOF {\nbreak\n} else if err != nil {\nreturn err\n}\n}`,
];

function generate(choices, name, helpers) {
  let next = 0;
  const pick = (options) => options[choices[next++ % choices.length] % options.length];
  let sites = 0;
  const site = (deferred) => ++sites + (deferred ? 100 : 0);
  const statement = () => pick(pick([statements, statements, statements, statements, swallowed])(site))();

  const shapes = [];
  for (let id = 1, count = pick([1, 1, 2]); id <= count; id++) {
    const shape = pick(SHAPES)({ pick, site, id, helpers, fail: "if err != nil {\nreturn err\n}" });
    if (!shapes.some(({ result }) => result && shape.result && result !== shape.result)) shapes.push(shape);
  }
  const isResult = (shapes.find(({ result }) => result)?.result ?? pick(["named", "local"])) === "named";
  const [head, declaration] = isResult
    ? ["(err error)", ""]
    : [pick(["error", "error", "(_ error)", "(failed error)"]), pick(["var err error", "err := error(nil)"])];

  const lines = [declaration, "_ = err", ...(pick([0, 0, 1]) ? [statement()] : [])];
  for (const { start } of shapes) lines.push(start, ...(pick([0, 0, 1]) ? [statement()] : []));
  const later = Array.from({ length: pick([0, 1, 1, 2]) }, statement);
  for (const { during = [] } of shapes) {
    if (during.length > 0) later.splice(pick([0, later.length]), 0, pick(during));
  }
  const ends = ["return nil", "return err", `return w.Step(${site()})`, `err = w.Step(${site()})\nreturn err`];
  ends.push(pick([`return w.Announce(${site()})`, `return w.Next(${site()})`, "return nil"]));
  lines.push(...later, pick([...ends, ...shapes.flatMap((shape) => shape.ends ?? [])]));

  const isCompared = pick([false, false, false, true]);
  const comparison = pick([
    `return ${name}(w) == io.EOF`,
    `_, ok := ${name}(w).(*world.Failure)\nreturn ok`,
    `err := func() error { return ${name}(w) }()\nreturn os.IsNotExist(err)`,
  ]);
  return {
    name,
    text: `func ${name}(w *world.World) ${head} {\n${lines.filter(Boolean).join("\n")}\n}\n`,
    caller: isCompared ? `func is${name}(w *world.World) bool {\n${comparison}\n}\n` : "",
    mayWrap: !isCompared && shapes.some(({ wraps }) => wraps),
  };
}

export function generateFunctions(seed, count) {
  const choices = fc.noBias(fc.array(fc.nat(720_719), { minLength: 120, maxLength: 120 }));
  // Once a package defers a close helper, every fix in it calls that.
  const helpers = seed % 2 === 0;
  return fc.sample(choices, { seed, numRuns: count }).map((each, index) => generate(each, `F${index}`, helpers));
}
