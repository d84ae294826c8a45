import assert from "node:assert/strict";
import { test } from "node:test";
import { check } from "../support/cli.mjs";
import { goMod, makeModule } from "../support/project.mjs";
import { deadAssignment, unnamedResult } from "../support/samples.mjs";

test("--compile finds the same, with facts from vendored code and the standard library", async () => {
  const dir = makeModule({
    "go.mod": `${goMod()}require example.com/go-errs v1.0.0\n`,
    "vendor/modules.txt": "# example.com/go-errs v1.0.0\n## explicit; go 1.22\nexample.com/go-errs\n",
    "vendor/example.com/go-errs/errs.go": `package failure

import "errors"

func unused() {
	println("dropped")
}

// Note is a helper.
func Note(errp *error) { note(errp) }

func note(errp *error) {
	*errp = errors.Join(*errp, errors.New("noted"))
}
`,
    "a/a.go": deadAssignment("a"),
    "a/a_test.go": deadAssignment("a", "deadInTest"),
    "b/b.go": unnamedResult("b"),
    "c/c.go": `package c

import (
	"os"

	"example.com/go-errs"
)

func Write(name string) error {
	f, err := os.Create(name)
	defer failure.Note(&err)
	if err != nil {
		return err
	}
	defer f.Close()
	_, err = f.WriteString("text")
	return err
}
`,
  });
  const fast = await check(dir);
  assert.deepEqual(fast.found, [
    "a/a.go:4 deadassign",
    "a/a_test.go:4 deadassign",
    "b/b.go:5 namedresult",
    "c/c.go:11 namedresult",
    "c/c.go:15 deferclose",
  ]);
  const inHelper = fast.report.diagnostics[3].related.find(({ file }) => file.startsWith("vendor/"));
  assert.deepEqual([inHelper.file, inHelper.line, inHelper.column], ["vendor/example.com/go-errs/errs.go", 13, 2]);
  assert.deepEqual((await check(dir, ["--compile"])).report, fast.report);
});

for (const method of ["resolve", "Resolve"]) {
  test(`a library's type that is only inferred, from the method ${method}, has its summaries`, async () => {
    const dir = makeModule({
      "go.mod": `${goMod()}require example.com/dep v1.0.0\n`,
      "vendor/modules.txt": "# example.com/dep v1.0.0\n## explicit; go 1.22\nexample.com/dep\n",
      "vendor/example.com/dep/dep.go": `package dep

func Get[T any](key interface{ ${method}() T }) T { return key.${method}() }

type Key struct{}

func (Key) ${method}() *tracer { return new(tracer) }

type tracer struct{ lost error }

func (t *tracer) Finish(errp *error) { *errp = t.lost }
`,
      "m.go": `package m

import "example.com/dep"

func Do(work func() error) error {
	err := work()
	defer dep.Get(dep.Key{}).Finish(&err)
	return err
}
`,
    });
    const { found, report } = await check(dir);
    assert.deepEqual(found, ["m.go:7 namedresult"]);
    assert.equal(report.diagnostics[0].related.at(-1).file, "vendor/example.com/dep/dep.go");
  });
}
