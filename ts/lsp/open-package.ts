import type { Documents } from "./documents.ts";
import { checkPackage, type PackageCheck } from "./package-check.ts";
import { Scheduler } from "./scheduler.ts";
import { Watch } from "./watch.ts";

/** A folder that has an open file. It is checked on request, and when a file that it depends on changes. */
export class OpenPackage extends Scheduler<PackageCheck> {
  readonly #watch: Watch;

  constructor(dir: string, documents: Documents, onCheck: (check: PackageCheck) => void) {
    const watch = new Watch(dir, () => this.schedule(0));
    let earlier: PackageCheck["found"] = new Map();
    super(
      (signal) => checkPackage({ dir, documents, earlier, watch, signal }),
      (check) => {
        earlier = check.found;
        onCheck(check);
      },
    );
    this.#watch = watch;
  }

  /** Resolves once the work has stopped. */
  close(): Promise<void> {
    this.#watch.stop();
    return this.cancel();
  }
}
