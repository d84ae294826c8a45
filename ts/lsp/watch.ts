// Notices when a file that a check has read changes on disk. Editors differ in what they watch, and none looks above
// its workspace, so the server looks for itself.
import path from "node:path";
import { type Config, TEMPLATE_FILE } from "../config/index.ts";
import { ancestors } from "../config/search-path.ts";
import { MANIFEST, SETTINGS_FILE } from "../config/settings-file.ts";
import { stampsOf } from "../vet/stamps.ts";

const POLL_MS = 500;

/** Each of these may appear in the package's folder, or in any above it. */
const SEARCHED = [SETTINGS_FILE, MANIFEST, TEMPLATE_FILE, "go.mod", "go.sum", "go.work", "vendor/modules.txt"];

/** Watches the Go files of one folder, and what decides how they are checked. */
export class Watch {
  readonly #dir: string;
  readonly #timer: NodeJS.Timeout;
  /** Each tells whether some files have changed since the last check began. */
  #watched: (() => boolean)[] = [];

  constructor(dir: string, onChange: () => void) {
    this.#dir = dir;
    this.#timer = setInterval(() => {
      if (!this.#watched.some((hasChanged) => hasChanged())) return;
      this.#watched = [];
      onChange();
    }, POLL_MS).unref();
  }

  /** To be called before a check reads anything. */
  begin(): void {
    this.#watched = [];
    const files = ancestors(this.#dir).flatMap((folder) => SEARCHED.map((name) => path.join(folder, name)));
    this.#add([this.#dir], files);
  }

  /** Adds the files that the settings name. */
  addNamedBy({ baseline, template }: Config): void {
    this.#add([], [...(baseline ? [baseline.file] : []), ...(template && "file" in template ? [template.file] : [])]);
  }

  stop(): void {
    clearInterval(this.#timer);
  }

  #add(folders: string[], files: string[]): void {
    const stamps = () => stampsOf({ folders, files }).text;
    const before = stamps();
    this.#watched.push(() => stamps() !== before);
  }
}
