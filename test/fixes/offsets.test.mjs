// Whatever text surrounds the code, and however the file is saved, a fix must change the same tokens.
import assert from "node:assert/strict";
import { test } from "node:test";
import fc from "fast-check";
import { analyze, applyFixes } from "govet-defer";
import "../support/cli.mjs";
import { makeModule, snapshot } from "../support/project.mjs";

const SEED = Number(process.env.SEED ?? 20260101);

// «old→new» is what the fix changes. ¶ is a place for a comment, and § one for a //line directive.
const FUNCTIONS = [
  `func NAME(¶n int, f func() (int, error)) ¶(«→_ »int, ¶«→ошибка »error) {
§	¶n, ¶ошибка «:=→=» ¶f()
§	¶defer wrap(¶&ошибка)
	return n, ошибка
}`,
  `func NAME(f func() error) (err error) {
§	¶«→defer »wrap(¶&err)
§	return f()
}`,
  `func NAME(f func() error) (err error) {
§	¶defer track(¶&err)«→()»¶
	return f()
}`,
  `func NAME(f func() error, report func(string, error)) (err error) {
§	¶defer «→func() { »report("日本語", ¶err)«→ }()»
	return f()
}`,
  `func NAME(f func() error) (¶err error) {
«→	defer wrap(&err)\n»§	¶return f()
}`,
  `func NAME(work, größe func() error) (err error) {
	defer func() {
§		¶«err =→if größeErr :=» größe(¶)«→; err == nil {\n\t\t\terr = größeErr\n\t\t}»
	}()
	return work()
}`,
];

const SUPPORT = `package m

type wrapped struct{ error }

func (w wrapped) Unwrap() error { return w.error }

func wrap(errp *error) {
	if *errp != nil {
		*errp = wrapped{*errp}
	}
}

func track(errp *error) func() { return func() { wrap(errp) } }
`;

const text = fc.string({
  unit: fc.constantFrom("a", " ", "é", "ß", "日", "🙂", "\u0301", "\u2028", "\t"),
  maxLength: 6,
});
const position = fc.tuple(fc.integer({ min: 1, max: 9999 }), fc.constantFrom("", ":1", ":77"));
const comment = fc.oneof(
  fc.constant(""),
  text.map((words) => `/*${words}*/`),
  position.map(([line, column]) => `/*line other.y:${line}${column}*/`),
);
const directive = fc.oneof(
  fc.constant(""),
  position.map(([line, column]) => `//line ../größe.y:${line}${column}\n`),
);
const file = fc.record({
  functions: fc.array(fc.constantFrom(...FUNCTIONS), { minLength: 1, maxLength: 5 }),
  comments: fc.array(comment, { minLength: 40, maxLength: 40 }),
  directives: fc.array(directive, { minLength: 10, maxLength: 10 }),
  mark: fc.constantFrom("", "\uFEFF"),
  lineEnd: fc.constantFrom("\n", "\r\n"),
  head: text,
});

/** The file before and after its fixes. Two spaces keep it from being gofmt-clean, so only the edits can change it. */
function write({ functions, comments, directives, mark, lineEnd, head }, index) {
  const marked =
    `${mark}package  m // ${head}\n\n${functions.map((f, i) => f.replace("NAME", `f${index}_${i}`)).join("\n\n")}\n`
      .replaceAll("¶", () => comments.pop())
      .replaceAll("§", () => directives.pop())
      .replaceAll("\n", lineEnd);
  return ["$1", "$2"].map((side) => marked.replace(/«(.*?)→(.*?)»/gs, side));
}

test(`edits land on the right bytes under non-ASCII text, CRLF and //line directives (seed ${SEED})`, async () => {
  const texts = fc.sample(file, { seed: SEED, numRuns: 150 }).map(write);
  const files = (side) => ({
    "go.mod": "module example.com/m\n\ngo 1.19\n",
    "deferror.tmpl": '{{define "main"}}defer wrap(&{{.ErrName}}){{end}}',
    "support.go": SUPPORT,
    ...Object.fromEntries(texts.map((sides, index) => [`f${index}.go`, sides[side]])),
  });
  const dir = makeModule(files(0));
  const report = await analyze(dir);
  assert.deepEqual(report.errors, []);
  assert.deepEqual((await applyFixes(report, { unsafe: true })).skipped, []);
  const fixed = snapshot(dir);
  for (const [name, expected] of Object.entries(files(1))) assert.equal(fixed[name], expected, name);
});
