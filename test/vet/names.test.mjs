// Only the declarations that the code names are handed to it. That must not show in any report.
import assert from "node:assert/strict";
import { test } from "node:test";
import { check } from "../support/cli.mjs";
import { makeModule, writeFiles } from "../support/project.mjs";

const using = (imports, ...declarations) => ({
  "a.go": `package m\n\nimport ${imports}\n\n${declarations.join("\n")}\n`,
});

test("a type, constant or variable is known once an edit names it", async () => {
  const dir = makeModule(using('"io"', "var _ = io.Copy"));
  for (const declaration of ["var _ = io.Pipe", "var _ io.ByteScanner", "const _ = io.SeekEnd", "var _ = io.Discard"]) {
    writeFiles(dir, using('"io"', declaration));
    const { exitCode, report } = await check(dir);
    assert.deepEqual([exitCode, report.errors], [0, []], declaration);
  }
});

test("a name is seen across comments and lines, and under each file's own name for the import", async () => {
  const dir = makeModule({
    ...using('x "io"', "var _ = x. // which\n\t/* one. */ EOF", "var _ = '\"' + x.SeekEnd + '\"'"),
    "b.go": 'package m\n\nimport x "errors"\n\nvar _ = `\\` + x.ErrUnsupported.Error() + `\\`\n',
  });
  const { exitCode, report } = await check(dir);
  assert.deepEqual([exitCode, report.errors], [0, []]);
});

test("a misspelt name gets the type checker's hint", async () => {
  const { exitCode, report } = await check(makeModule(using('"io"', "var _ = io.Readall")));
  assert.equal(exitCode, 2);
  assert.match(report.errors[0].message, /undefined: io\.Readall \(but have ReadAll\)/);
});
