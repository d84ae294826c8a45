import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { setTimeout as sleep } from "node:timers/promises";
import { goMod, makeFolder, makeModule, writeFiles } from "../support/project.mjs";
import { correct, deadAssignment } from "../support/samples.mjs";
import { importing, look, NEWEST_GO, OLDEST_GO, remember, runVet, withEnv } from "./support.mjs";

const helper = (body) => `package lib\n\nfunc Wrap(errp *error, with error) { ${body} }\n`;
const caller = (lib) =>
  `package m\n\nimport "${lib}"\n\nfunc F(f func() error, with error) error {\n\terr := f()\n\tdefer lib.Wrap(&err, with)\n\treturn err\n}\n`;
const LOST = ["m.go:7 namedresult"];

test("a remembered run has the same findings", async () => {
  assert.deepEqual(await remember(makeModule({ "m.go": deadAssignment() })), ["m.go:4 deadassign"]);
});

test("an edit that keeps a file's size and time is seen", async () => {
  const dir = makeModule({ "m.go": caller("example.com/m/lib"), "lib/lib.go": helper("            ") });
  const file = path.join(dir, "lib/lib.go");
  fs.utimesSync(file, 1e9, 1e9);
  assert.deepEqual(await remember(dir), []);
  fs.writeFileSync(file, helper("*errp = with"));
  fs.utimesSync(file, 1e9, 1e9);
  assert.deepEqual((await look(dir)).found, LOST);
});

test("a file or package that comes or goes is seen", async () => {
  const dir = makeModule({ "m.go": correct() });
  for (const name of ["new.go", "new_test.go", "sub/new.go"]) {
    assert.deepEqual(await remember(dir), []);
    writeFiles(dir, { [name]: deadAssignment() });
    assert.deepEqual(await remember(dir), [`${name}:4 deadassign`]);
    fs.rmSync(path.join(dir, name));
  }
});

test("other tags and a changed go.mod are seen", async () => {
  const dir = makeModule({
    "m.go": "package m\n\nfunc F() {\n\tfor range 3 {\n\t}\n}\n",
    "tagged.go": `//go:build extra\n\n${deadAssignment()}`,
  });
  assert.deepEqual(await remember(dir), []);
  assert.deepEqual((await look(dir, { tags: ["extra"] })).found, ["tagged.go:6 deadassign"]);
  writeFiles(dir, { "go.mod": goMod("example.com/m", "1.21") });
  assert.deepEqual((await look(dir)).failed, ["m.go:4"]);
});

test("an edit to what go list reads is seen, though the file keeps its size and time", async () => {
  const source = (tag, imported) =>
    `//go:build ${tag}\n\n/*\nfunc in a comment\n*/\n${caller(`example.com/m/${imported}`)}`;
  const dir = makeModule({ "m.go": source("go1.20", "a"), "a/lib.go": helper(""), "b/lib.go": helper("*errp = with") });
  const edit = (text) => {
    writeFiles(dir, { "m.go": text });
    fs.utimesSync(path.join(dir, "m.go"), 1e9, 1e9);
  };
  edit(source("go1.20", "a"));
  assert.deepEqual(await remember(dir), []);
  edit(source("go1.20", "b"));
  assert.deepEqual(await remember(dir), ["m.go:12 namedresult"]);
  edit(source("go1.99", "b"));
  assert.deepEqual(await look(dir), { found: [], failed: [], remembered: false });
});

test("an embedded file that comes to lie in another module is seen", async () => {
  const source = 'package m\n\nimport "embed"\n\n//go:embed static/*/*.txt\nvar files embed.FS\n';
  const dir = makeModule({ "m.go": source, "static/deep/page.txt": "text" });
  await remember(dir);
  writeFiles(dir, { "static/go.mod": goMod("example.com/s") });
  assert.deepEqual((await look(dir)).failed, ["m.go:5"]);
});

const nested = {
  "go.mod": `${goMod()}require example.com/m/lib v0.0.0\nreplace example.com/m/lib => ./other\n`,
  "m.go": importing(correct(), "example.com/m/lib", "example.com/m/deep/er"),
  "deep/er/er.go": correct("er"),
  "other/go.mod": goMod("example.com/m/lib"),
  "other/lib.go": correct("lib"),
};
for (const [name, files, words] of [
  ["a vendor folder without modules.txt", { "vendor/autoload.php": "" }, /inconsistent vendoring/],
  ["a go.mod above an imported package", { "deep/go.mod": goMod("example.com/deep") }, /example\.com\/m\/deep\/er/],
  ["a package that another module has too", { "lib/lib.go": correct("lib") }, /ambiguous import/],
]) {
  test(`${name} is seen when it appears`, async () => {
    const [dir, request] = [makeModule(nested), { targets: ["m.go"] }];
    await remember(dir, request);
    writeFiles(dir, files);
    assert.match((await runVet(dir, request)).errors[0].message, words);
  });
}

test("a change to go.work is seen", async () => {
  const dir = makeFolder({
    "go.work": "go 1.22\nuse ./m\nuse ./a\n",
    "m/go.mod": goMod(),
    "m/m.go": caller("example.com/lib"),
    "a/go.mod": goMod("example.com/lib"),
    "a/lib.go": helper(""),
    "b/go.mod": goMod("example.com/lib"),
    "b/lib.go": helper("*errp = with"),
  });
  assert.deepEqual(await remember(path.join(dir, "m")), []);
  writeFiles(dir, { "go.work": "go 1.22\nuse ./m\nuse ./b\n" });
  assert.deepEqual((await look(path.join(dir, "m"))).found, LOST);
});

test("a run with a broken package is never remembered", async () => {
  const dir = makeModule({ "m.go": 'package m\n\nvar n int = "s"\n' });
  await sleep(100);
  for (const _ of [1, 2]) assert.deepEqual(await look(dir), { found: [], failed: ["m.go:3"], remembered: false });
});

const requiring = `${goMod()}require example.com/lib v0.0.0\n`;
const DEPENDENCIES = {
  "a package that is not a target": ["m/lib/lib.go", { "m/go.mod": goMod(), "m/m.go": caller("example.com/m/lib") }],
  "a replaced module": [
    "lib/lib.go",
    {
      "m/go.mod": `${requiring}replace example.com/lib => ../lib\n`,
      "m/m.go": caller("example.com/lib"),
      "lib/go.mod": goMod("example.com/lib"),
    },
  ],
  "a vendored package": [
    "m/vendor/example.com/lib/lib.go",
    {
      "m/go.mod": requiring,
      "m/m.go": caller("example.com/lib"),
      "m/vendor/modules.txt": "# example.com/lib v0.0.0\n## explicit\nexample.com/lib\n",
    },
  ],
};
for (const GOTOOLCHAIN of [OLDEST_GO, "local", NEWEST_GO]) {
  for (const [name, [lib, files]] of Object.entries(DEPENDENCIES)) {
    test(`an edit to ${name} is seen, under Go ${GOTOOLCHAIN}`, () =>
      withEnv({ GOTOOLCHAIN }, async () => {
        const top = makeFolder({ ...files, [lib]: helper("") });
        const [dir, request] = [path.join(top, "m"), { targets: ["m.go"] }];
        await remember(dir, request);
        // The dependency now comes from Go's cache, and must still count as read.
        fs.appendFileSync(path.join(dir, "m.go"), "\n// Changed.\n");
        assert.deepEqual(await remember(dir, request), []);
        writeFiles(top, { [lib]: helper("*errp = with") });
        assert.deepEqual((await look(dir, request)).found, LOST);
      }));
  }
}

test("a damaged record is not believed", async () => {
  const dir = makeModule({ "m.go": deadAssignment() });
  const cache = makeFolder();
  await withEnv({ GOVET_DEFER_CACHE: cache }, async () => {
    await remember(dir);
    for (const name of fs.readdirSync(path.join(cache, "results"))) {
      const record = path.join(cache, "results", name);
      fs.writeFileSync(record, fs.readFileSync(record, "utf8").replace('"silenced":false', '"silenced":true'));
    }
    assert.deepEqual(await look(dir), { found: ["m.go:4 deadassign"], failed: [], remembered: false });
  });
});
