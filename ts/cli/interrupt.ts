import { constants } from "node:os";

const SIGNALS = ["SIGINT", "SIGTERM", "SIGHUP"] as const;

/** Runs `work`. On Ctrl-C it aborts the work, lets it clean up, and ends the process. A second Ctrl-C does not wait. */
export async function untilInterrupted<T>(work: (signal: AbortSignal) => Promise<T>): Promise<T> {
  const controller = new AbortController();
  let received: NodeJS.Signals | undefined;
  const interrupt = (signal: NodeJS.Signals) => {
    if (received) return;
    received = signal;
    controller.abort();
    // npm passes on the Ctrl-C that the terminal has sent us too, so one that follows at once is the same one.
    setTimeout(() => process.once("SIGINT", () => exitFor(signal)), 200).unref();
  };
  for (const signal of SIGNALS) process.on(signal, interrupt);
  try {
    return await work(controller.signal);
  } finally {
    if (received) exitFor(received);
    for (const signal of SIGNALS) process.off(signal, interrupt);
  }
}

function exitFor(signal: NodeJS.Signals): never {
  process.exit(128 + constants.signals[signal]);
}
