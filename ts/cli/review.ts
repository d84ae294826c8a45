// --fix --interactive: asks about each suggestion, as `git add -p` does about each hunk.
import path from "node:path";
import { createInterface } from "node:readline";
import picocolors from "picocolors";
import { sha256 } from "../core/checksum.ts";
import type { Diagnostic, Fix, Report } from "../core/model.ts";
import { sourcesIn } from "../core/source-text.ts";
import { applySuggestion } from "../fixes/apply/index.ts";
import { CHANGED } from "../fixes/apply/types.ts";
import { replaceFile } from "../fixes/apply/write.ts";
import { ignoreComment } from "../fixes/ignore-comment.ts";
import type { FixResult } from "../fixes/index.ts";
import { applyEdits } from "../fixes/text-edits.ts";
import { coloredPatch } from "../report/colored-patch.ts";
import { fingerprinter } from "../report/fingerprint.ts";
import { location, plural, printable } from "../report/wording.ts";
import { wrap } from "../report/wrap.ts";
import { columnsOf, print, tell } from "./output.ts";
import type { Job } from "./progress.ts";

const CHOICES = {
  y: "apply this suggestion",
  n: "skip it",
  i: "add a comment that ignores the finding",
  q: "quit, and keep what has been accepted",
};

type Choice = keyof typeof CHOICES;

interface Suggestion {
  report: Report;
  diagnostic: Diagnostic;
  fix: Fix;
  /** The same in a later report, when lines have moved. */
  key: string;
}

export interface ReviewContext extends Job {
  color: boolean;
  /** Checks the code as it is now. */
  look: () => Promise<Report>;
}

/** Each accepted change is written at once, so that nothing is lost however the review ends. */
export async function review(first: Report, context: ReviewContext): Promise<FixResult["skipped"]> {
  const session = new Session(context);
  try {
    await session.run(first);
  } finally {
    session.close();
  }
  return session.skipped;
}

class Session {
  readonly skipped: FixResult["skipped"] = [];
  readonly #context: ReviewContext;
  readonly #colors: ReturnType<typeof picocolors.createColors>;
  // The terminal edits the line itself, so Ctrl-C stays a signal.
  readonly #input = createInterface({ input: process.stdin, terminal: false });
  readonly #lines = this.#input[Symbol.asyncIterator]();
  readonly #passed = new Set<string>();
  readonly #counts = { applied: 0, ignored: 0 };

  constructor(context: ReviewContext) {
    this.#context = context;
    this.#colors = picocolors.createColors(context.color);
    context.signal.addEventListener("abort", () => this.#input.close());
  }

  async run(report: Report): Promise<void> {
    let waiting = this.#suggestionsIn(report);
    for (let asked = 1; waiting[0]; asked++) {
      const [suggestion] = waiting;
      const outcome = await this.#decide(suggestion, `${asked}/${asked + waiting.length - 1}`);
      if (outcome === "quit") return;
      if (outcome === "passed") this.#passed.add(suggestion.key);
      waiting = outcome === "passed" ? waiting.slice(1) : this.#suggestionsIn(await this.#context.look());
    }
  }

  close(): void {
    this.#input.close();
    const { applied, ignored } = this.#counts;
    if (applied > 0) tell(`Applied ${plural(applied, "suggestion")}.`);
    if (ignored > 0) tell(`Added ${plural(ignored, "ignore comment")}.`);
  }

  #suggestionsIn(report: Report): Suggestion[] {
    const fingerprint = fingerprinter(sourcesIn(this.#context.dir));
    return report.diagnostics.flatMap((diagnostic) => {
      const [key, fix] = [fingerprint(diagnostic, diagnostic.file), diagnostic.fixes.find(({ safe }) => !safe)];
      return fix && !this.#passed.has(key) ? [{ report, diagnostic, fix, key }] : [];
    });
  }

  async #decide(suggestion: Suggestion, position: string): Promise<"changed" | "passed" | "quit"> {
    const { patch } = await this.#apply(suggestion, true);
    if (patch === "") return "passed";
    await this.#show(suggestion, patch);
    const choice = await this.#choose(position);
    if (choice === "q") return "quit";
    if (choice === "n") return "passed";
    if (choice === "i") return this.#ignore(suggestion);
    if ((await this.#apply(suggestion, false)).files.length === 0) return "passed";
    this.#counts.applied++;
    return "changed";
  }

  async #apply({ report, diagnostic }: Suggestion, dryRun: boolean): Promise<FixResult> {
    const { progress, signal } = this.#context;
    const result = await progress.during(
      applySuggestion(report, diagnostic, { dryRun, signal, onProgress: progress.update }),
    );
    for (const skipped of result.skipped)
      tell(`${location(skipped)}: fix skipped: ${skipped.message} (${skipped.check})`);
    this.skipped.push(...result.skipped);
    return result;
  }

  async #show({ diagnostic, fix }: Suggestion, patch: string): Promise<void> {
    const { bold, green, red } = this.#colors;
    const text = [
      `${bold(location(diagnostic))}  ${red(diagnostic.check)}  ${printable(diagnostic.message)}`,
      `  ${green("suggestion:")} ${printable(fix.title)}`,
      `    ${printable(fix.reason ?? "")}`,
    ].flatMap((line) => wrap(line, columnsOf(process.stdout), "    "));
    const diff = patch.split(/\r?\n/).map(printable).join("\n");
    await print([`\n${text.join("\n")}\n\n`, this.#context.color ? coloredPatch(diff) : diff]);
  }

  async #choose(position: string): Promise<Choice> {
    for (;;) {
      const answer = await this.#ask(`(${position}) Apply this suggestion [${Object.keys(CHOICES)},?]? `);
      const letter = answer === undefined ? "q" : answer.trim().charAt(0).toLowerCase();
      if (Object.hasOwn(CHOICES, letter)) return letter as Choice;
      await print(Object.entries(CHOICES).map(([key, meaning]) => `${key} - ${meaning}\n`));
    }
  }

  async #ignore({ diagnostic, fix }: Suggestion): Promise<"changed" | "passed" | "quit"> {
    const why = await this.#ask("Why is the finding no bug? ");
    if (why === undefined) return "quit";
    const source = sourcesIn(this.#context.dir)(diagnostic.file);
    const comment = ignoreComment(source, diagnostic, printable(why.trim()) || undefined);
    const file = path.resolve(this.#context.dir, diagnostic.file);
    const obstacle =
      sha256(source.bytes) !== fix.sha256
        ? CHANGED
        : comment && replaceFile(file, source.bytes, applyEdits(source.bytes, [comment]));
    if (obstacle || !comment) {
      tell(`${location(diagnostic)}: no comment added: ${obstacle?.message ?? "the line above is part of a string"}`);
      if (obstacle) this.skipped.push({ ...diagnostic, title: "ignore the finding", ...obstacle });
      return "passed";
    }
    this.#counts.ignored++;
    return "changed";
  }

  /** Nothing at the end of the input, or after Ctrl-C. */
  async #ask(question: string): Promise<string | undefined> {
    await print([this.#colors.bold(this.#colors.blue(question))]);
    const { value, done } = await this.#lines.next();
    if (done) await print(["\n"]);
    return done || this.#context.signal.aborted ? undefined : value;
  }
}
