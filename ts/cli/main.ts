#!/usr/bin/env node
import { VERSION } from "../version.ts";

const args = process.argv.slice(2);

// Answered before anything else is loaded, since scripts and editors ask often.
if (args.length === 1 && ["--version", "-version", "-v"].includes(args[0] ?? "")) {
  process.stdout.on("error", () => {}).write(`${VERSION}\n`);
} else {
  void import("./run.ts").then(({ run }) => run(args));
}
