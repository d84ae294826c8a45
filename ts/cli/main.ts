#!/usr/bin/env node
import { VERSION } from "../core/version.ts";
import { loadBundle } from "./code-cache.ts";

const args = process.argv.slice(2);

// Answered before anything else is loaded, since scripts and editors ask often.
if (args.length === 1 && ["--version", "-version", "-v"].includes(args[0] ?? "")) {
  process.stdout.on("error", () => {}).write(`${VERSION}\n`);
} else {
  const { run } = loadBundle(new URL("run.js", import.meta.url)) as typeof import("./run.ts");
  void run(args);
}
