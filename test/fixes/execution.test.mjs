// This holds safe fixes and suggestions to their rules, by execution: see execution/generate.mjs.
// FUNCTIONS and SEED choose another run, and CLI another build's dist/cli.js.
import assert from "node:assert/strict";
import { test } from "node:test";
import { cliPath } from "../support/cli.mjs";
import { runBatch } from "./execution/run.mjs";

const SEED = Number(process.env.SEED ?? 1);
const FUNCTIONS = Number(process.env.FUNCTIONS ?? 400);
const BATCH = Math.min(1000, Math.ceil(FUNCTIONS / 2));

for (let seed = SEED; (seed - SEED) * BATCH < FUNCTIONS; seed++) {
  test(`the fixes of ${BATCH} generated functions keep their rules (seed ${seed})`, async (t) => {
    const { safe, suggested, combinations, faults } = await runBatch(process.env.CLI ?? cliPath, seed, BATCH);
    t.diagnostic(`${safe} fixed, ${suggested} by suggestions, ${combinations} combinations, ${faults.length} faults`);
    const kinds = new Map(faults.map((fault) => [fault.split("\n")[0], fault]));
    assert.ok(faults.length === 0, [...kinds.values()].join("\n\n"));
    assert.ok(safe > BATCH / 10 && suggested > BATCH / 4, `only ${safe} and ${suggested} functions were fixed`);
  });
}
