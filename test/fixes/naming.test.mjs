// Naming a result must change nothing but what the deferred helper does to the returned error. This holds that
// against execution, on generated functions that are full of shadows, redeclarations, loops and bare returns.
import assert from "node:assert/strict";
import { test } from "node:test";
import { execa } from "execa";
import fc from "fast-check";
import { analyze, applyFixes } from "govet-defer";
import "../support/cli.mjs";
import { makeModule, readFile } from "../support/project.mjs";

const SEED = Number(process.env.SEED ?? 20260102);
const FUNCTIONS = Number(process.env.FUNCTIONS ?? 300);

const HEADS = [
  { text: "() (int, error)", declares: [] },
  { text: "() (_ int, _ error)", declares: [], bare: true },
  { text: "() (_ int, err error)", declares: ["err"], result: "err", bare: true },
  { text: "() (_ int, e error)", declares: ["e"], result: "e", bare: true },
];

/** Writes one function, and takes each decision from `choices`. */
function generate(choices, index) {
  let next = 0;
  const pick = (options) => options[choices[next++ % choices.length] % options.length];
  const head = pick(HEADS);
  let deferred = false;
  let serial = 0;

  function block(outer, own, depth) {
    const lines = [];
    const visible = () => [...outer, ...own];
    const declare = (name, text) => {
      if (!own.includes(name)) own.push(name);
      return `${text}\nsee(${name})`;
    };
    const exit = () => {
      const shadowed = head.result && visible().filter((name) => name === head.result).length > 1;
      return pick([
        ...visible().map((name) => `return 1, ${name}`),
        "return 2, step()",
        "return 3, nil",
        ...(head.bare && !shadowed ? ["return"] : []),
      ]);
    };
    const inner = (names = []) => block([...visible(), ...names], [], depth + 1);
    for (let count = pick([2, 3, 4, 5]); count > 0; count--) {
      const name = pick(["err", "err", "e"]);
      const n = `n${serial++}`;
      const options = [() => declare(name, `${n}, ${name} := pair()\nsee(${n})`), () => `if flip() {\n${exit()}\n}`];
      if (!own.includes(name)) {
        options.push(
          () => declare(name, `${name} := step()`),
          () => declare(name, `var ${name} error`),
          () => declare(name, `var ${name} = step()`),
        );
      }
      if (visible().includes(name)) {
        options.push(
          () => `${name} = step()`,
          () => `see(${name})`,
          () => `later(func() { see(${name}) })`,
          () => `func() { ${name} = step() }()`,
        );
      }
      const isLocal = visible().filter((each) => each === name).length > Number(name === head.result);
      if (isLocal && !deferred) {
        const defer = () => {
          deferred = true;
          return `defer wrap(&${name})\nwraps++`;
        };
        options.push(defer, defer, defer);
      }
      if (depth < 3) {
        options.push(
          () => `if flip() {\n${inner()}\n}`,
          () => `if ${name} := step(); ${name} != nil {\n${inner([name])}\n}`,
          () => `for range 2 {\n${inner()}\n}`,
        );
      }
      lines.push(pick(options)());
    }
    if (depth === 0) lines.push(exit());
    return lines.join("\n");
  }
  return `func f${index}${head.text} {\n${block([], [...head.declares], 0)}\n}\n`;
}

const harness = (count) => `package main

type failure struct{ id, wraps int }

func (failure) Error() string { return "" }

var (
	random, serial, wraps int
	pending               []func()
)

func flip() bool { random = (random*1103515245 + 12345) % (1 << 31); return random>>16&1 == 0 }

func step() error {
	if serial++; flip() {
		return nil
	}
	return failure{id: serial}
}

func pair() (int, error) { return serial, step() }

func later(f func()) { pending = append(pending, f) }

func see(v any) {
	f, _ := v.(failure)
	n, _ := v.(int)
	print(f.id, ":", n, " ")
}

func wrap(errp *error) {
	if f, ok := (*errp).(failure); ok {
		*errp = failure{f.id, f.wraps + 1}
	}
}

func main() {
	for i, f := range []func() (int, error){${Array.from({ length: count }, (_, i) => `f${i}`).join(", ")}} {
		for run := range 12 {
			random, serial, wraps, pending = run*7919, 0, 0, nil
			print(i, "|")
			n, err := f()
			for _, f := range pending {
				f()
			}
			failed, _ := err.(failure)
			println(n, failed.id, "|", err == nil || failed.wraps == wraps)
		}
	}
}
`;

test(`naming a result changes only what the deferred helper does (seed ${SEED})`, async () => {
  const choices = fc.noBias(fc.array(fc.nat(719), { minLength: 300, maxLength: 300 }));
  const functions = fc.sample(choices, { seed: SEED, numRuns: FUNCTIONS }).map(generate);
  const dir = makeModule({
    "main.go": harness(FUNCTIONS),
    ...Object.fromEntries(functions.map((text, i) => [`f${i}.go`, `package main\n\n${text}`])),
  });
  const run = async () =>
    (await execa("go", ["run", "."], { cwd: dir })).stderr.split("\n").map((line) => line.split("|"));

  const before = await run();
  const report = await analyze(dir, { only: ["namedresult"] });
  // The harness looks into each error, so no fix that wraps one is safe here.
  const { skipped, files } = await applyFixes(report, { unsafe: true });
  assert.deepEqual(skipped, []);
  assert.ok(files.length > 0.9 * report.diagnostics.length && files.length > FUNCTIONS / 3, `${files.length} fixed`);

  (await run()).forEach(([index, trace, delivered], line) => {
    const code = `${functions[index]}\n${readFile(dir, `f${index}.go`)}`;
    assert.equal(trace, before[line][1], code);
    if (files.includes(`f${index}.go`)) assert.equal(delivered.trim(), "true", code);
  });
});
