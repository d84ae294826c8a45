import { setTimeout as sleep } from "node:timers/promises";

interface Run<Result> {
  outdated: AbortController;
  hurried: AbortController;
  /** Nothing if it was outdated first. */
  result: Promise<Result | undefined>;
}

/** Runs one piece of work at a time, and only the newest: asking again cancels what was asked before. */
export class Scheduler<Result> {
  readonly #work: (signal: AbortSignal) => Promise<Result>;
  readonly #onResult: (result: Result) => void;
  #run: Run<Result> | undefined;

  /** `work` must not reject. */
  constructor(work: (signal: AbortSignal) => Promise<Result>, onResult: (result: Result) => void) {
    this.#work = work;
    this.#onResult = onResult;
  }

  schedule(pauseMs: number): void {
    const previous = this.cancel();
    const [outdated, hurried] = [new AbortController(), new AbortController()];
    const run = async () => {
      await Promise.all([previous, sleep(pauseMs, undefined, { signal: hurried.signal }).catch(() => {})]);
      if (outdated.signal.aborted) return undefined;
      const result = await this.#work(outdated.signal);
      if (outdated.signal.aborted) return undefined;
      this.#onResult(result);
      return result;
    };
    this.#run = { outdated, hurried, result: run() };
  }

  /** Ends the pause. */
  hurry(): void {
    this.#run?.hurried.abort();
  }

  /** The result of the newest run, and a signal that tells when it is outdated. Nothing once it is cancelled. */
  async latest(): Promise<{ result: Result; signal: AbortSignal } | undefined> {
    for (let run = this.#run; run; run = run === this.#run ? undefined : this.#run) {
      const result = await run.result;
      if (result && !run.outdated.signal.aborted) return { result, signal: run.outdated.signal };
    }
    return undefined;
  }

  /** Resolves once the work has stopped. */
  async cancel(): Promise<void> {
    this.#run?.outdated.abort();
    this.hurry();
    await this.#run?.result;
  }
}
