import type { Progress } from "../core/model.ts";
import { printable } from "../report/wording.ts";

/** A run that ends sooner shows nothing. */
const DELAY_MS = 300;
const REDRAW_MS = 100;
const SPINNER = "⠋⠙⠹⠸⠼⠴⠦⠧⠇⠏";
const CLEAR_LINE = "\r\x1b[K";

/** One line on standard error that says what a long run is doing. It shows on a terminal only. */
export class ProgressLine {
  #latest: Progress | undefined;
  #frames = 0;

  readonly update = (progress: Progress): void => {
    this.#latest = progress;
  };

  /** Shows the line until `work` settles. */
  async during<T>(work: Promise<T>): Promise<T> {
    if (!process.stderr.isTTY || process.env.TERM === "dumb") return work;
    const started = performance.now();
    const timer = setInterval(() => this.#draw(performance.now() - started), REDRAW_MS);
    try {
      return await work;
    } finally {
      clearInterval(timer);
      if (this.#frames > 0) process.stderr.write(CLEAR_LINE);
      this.#frames = 0;
    }
  }

  #draw(elapsed: number): void {
    if (elapsed < DELAY_MS || !this.#latest) return;
    const { message, done, total } = this.#latest;
    const count = done !== undefined && total ? ` ${done}/${total}` : "";
    const line = `${SPINNER[this.#frames++ % SPINNER.length]} ${printable(message)}${count} (${Math.floor(elapsed / 1000)} s)`;
    // A line that wrapped could not be cleared.
    process.stderr.write(CLEAR_LINE + line.slice(0, (process.stderr.columns || 80) - 1));
  }
}

/** What a command that may run for long is given. */
export interface Job {
  dir: string;
  signal: AbortSignal;
  progress: ProgressLine;
}
