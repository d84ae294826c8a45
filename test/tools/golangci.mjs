// The plugin in a real golangci-lint, which scripts/golangci.sh builds and names in GOLANGCI.
import assert from "node:assert/strict";
import { test } from "node:test";
import { execa } from "execa";
import { check, root } from "../support/cli.mjs";
import { makeFolder, makeModule, readFile, snapshot } from "../support/project.mjs";
import { deadAssignment, unnamedResult } from "../support/samples.mjs";

const program = process.env.GOLANGCI;
assert.ok(program, "run this through scripts/golangci.sh");

const golangci = (dir, ...args) =>
  execa(program, args, { cwd: dir, env: { GOLANGCI_LINT_CACHE: makeFolder() }, all: true, reject: false });

const config = (settings = {}) => ({
  ".golangci.json": JSON.stringify({
    version: "2",
    linters: {
      default: "none",
      enable: ["govetdefer", "nolintlint"],
      settings: { custom: { govetdefer: { type: "module", settings } } },
    },
  }),
});

async function issues(dir) {
  const { stdout, all } = await golangci(dir, "run", "--output.json.path=stdout", "--show-stats=false");
  assert.match(stdout, /^\{/, all);
  return JSON.parse(stdout).Issues.map(({ Pos, Text }) => `${Pos.Filename}:${Pos.Line} ${Text}`);
}

const placesOf = (found) => found.map((issue) => /^\S+ \w+/.exec(issue)[0]).sort();

const MINOR = "package m\n\nfunc Count(next func() int) int {\n\tn := next()\n\tn = next()\n\treturn n\n}\n";
const CODE = { "dead.go": deadAssignment(), "minor.go": MINOR, "save.go": unnamedResult() };

test("each finding of the command is one issue, with its related place in the message", async () => {
  const dir = makeModule({ ...CODE, ...config() });
  const found = await issues(dir);
  assert.deepEqual(placesOf(found), (await check(dir)).found);
  assert.match(found.join("\n"), /^save\.go:5 namedresult: .*\(save\.go:3: /m);
});

test("a helper is understood across packages", async () => {
  const [user, helper] = unnamedResult().replaceAll("wrap(", "Wrap(").split("type wrapped");
  const dir = makeModule({
    "save.go": user.replace("\n\n", '\n\nimport "example.com/m/errs"\n\n').replace("Wrap(", "errs.Wrap("),
    "errs/errs.go": `package errs\n\ntype wrapped${helper}`,
    ...config(),
  });
  assert.deepEqual(placesOf(await issues(dir)), ["save.go:7 namedresult"]);
});

test("nolintlint neither reports nor deletes a comment that silences a finding", async () => {
  const dir = makeModule({
    "a.go": deadAssignment("m", "A").replace(":= next()", "$& //nolint:govetdefer // on purpose"),
    "b.go": deadAssignment("m", "B").replace("func B", "//nolint:govetdefer\n$&"),
    "c.go": deadAssignment("m", "C").replace(":= next()", "$& //nolint"),
    "d.go": deadAssignment("m", "D").replace(":= next()", "$& //nolint:all"),
    "e.go": deadAssignment("m", "E").replace(":= next()", "$& //govet-defer:ignore deadassign on purpose"),
    ...config(),
  });
  const before = snapshot(dir);
  assert.deepEqual(await issues(dir), []);
  assert.equal((await golangci(dir, "run", "--fix")).exitCode, 0);
  assert.deepEqual(snapshot(dir), before);
});

test("minor: off hides the minor finding, and a wrong value is named", async () => {
  const found = await issues(makeModule({ ...CODE, ...config({ minor: "off" }) }));
  assert.deepEqual(placesOf(found), ["dead.go:4 deadassign", "save.go:5 namedresult"]);
  const { exitCode, all } = await golangci(makeModule({ ...CODE, ...config({ minor: "warn" }) }), "run");
  assert.notEqual(exitCode, 0);
  assert.match(all, /minor must be/);
});

test("the manual's settings work, and describe the linter", async () => {
  const [settings] = /^version: "2"$[^`]*/m.exec(readFile(root, "docs/go-tools.md"));
  const dir = makeModule({ ...CODE, ".golangci.yml": settings });
  assert.match((await golangci(dir, "linters")).stdout, /^govetdefer: Finds /m);
  assert.ok(placesOf(await issues(dir)).includes("save.go:5 namedresult"));
});
