import assert from "node:assert/strict";
import { test } from "node:test";
import stringWidth from "string-width";
import { sourcesIn } from "../../ts/core/source-text.ts";
import { pretty } from "../../ts/report/pretty.ts";
import { makeFolder } from "../support/project.mjs";

/** The place of `text` on a line, in bytes. */
function at(files, file, line, text, message = "") {
  const code = Buffer.from(files[file].split("\n")[line - 1]);
  const column = code.indexOf(text) + 1;
  return { file, line, column, endLine: line, endColumn: column + Buffer.byteLength(text), message };
}

async function render(files, diagnostics, { columns = 80, errors = [] } = {}) {
  const dir = makeFolder(files);
  const whole = diagnostics.map((each) => ({
    check: "namedresult",
    severity: "error",
    related: [],
    fixes: [],
    ...each,
  }));
  let text = "";
  for await (const piece of pretty(
    { diagnostics: whole, errors },
    { dir, sources: sourcesIn(dir), color: false, columns },
  ))
    text += piece;
  return text;
}

const frameOf = (text) => text.split("\n\n")[1].split("\n");

test("shows the finding, its related places and its fix", async () => {
  const files = {
    "store/save.go": `${"\n".repeat(11)}func Save(path string) error {\n\terr := write(path)\n\tdefer Wrap(&err)\n\n\n\n\treturn err\n`,
    "wrap.go": "\t*errp = wrapped\r\n",
  };
  const related = [
    at(files, "store/save.go", 18, "return err", "returned here"),
    at(files, "wrap.go", 1, "*errp", "written here"),
    at(files, "store/save.go", 12, "error", "this result has no name"),
  ];
  const fixes = [{ title: "name the result err", safe: true }];
  assert.equal(
    await render(files, [
      { ...at(files, "store/save.go", 14, "defer Wrap(&err)", "Wrap is too late"), related, fixes },
    ]),
    `store/save.go:14:2  namedresult  Wrap is too late

  12 │ func Save(path string) error {
     │                        ───── this result has no name
  13 │     err := write(path)
  14 │     defer Wrap(&err)
     │     ^^^^^^^^^^^^^^^^
     ┆
  18 │     return err
     │     ────────── returned here
  wrap.go:1:2
   1 │     *errp = wrapped
     │     ───── written here
  fix: name the result err (--fix)

1 finding in 1 file. 1 can be fixed with --fix.
To learn about a check: govet-defer explain namedresult
`,
  );
});

test("underlines by the width that characters have on screen", async () => {
  const files = { "a.go": "\uFEFF\t/* 日本語 🙂 e\u0301 */\t誤り = f()\r\n" };
  assert.deepEqual(frameOf(await render(files, [at(files, "a.go", 1, "誤り")])), [
    "   1 │     /* 日本語 🙂 e\u0301 */    誤り = f()",
    `     │ ${" ".repeat(25)}^^^^`,
  ]);
});

test("cuts a long line down to the terminal's width, around the finding", async () => {
  const files = { "a.go": `${"日x".repeat(50_000)} target ${"y".repeat(50_000)}` };
  const [code, underline] = frameOf(await render(files, [at(files, "a.go", 1, "target")], { columns: 60 }));
  assert.match(code, /^ {3}1 │ ….*日x target y+…$/);
  assert.ok(stringWidth(code) <= 60);
  assert.equal(underline.indexOf("^^^^^^"), stringWidth(code.slice(0, code.indexOf("target"))));
});

test("never calls a run clean when some code was not checked", async () => {
  assert.equal(await render({}, []), "No findings.\n");
  assert.equal(
    await render({}, [], { errors: [{ message: "broken" }] }),
    "Some code could not be checked, because of 1 error.\n",
  );
});
