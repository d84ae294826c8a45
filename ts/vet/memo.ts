import { randomUUID } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { sha256 } from "../core/checksum.ts";
import type { VetRequest } from "../core/request.ts";
import { cacheFolder, dropUnused, markUsed } from "../toolchain/cache.ts";
import { enclosingModule } from "../toolchain/module-context.ts";
import type { Build, Platform } from "../workspace/index.ts";
import type { Inputs } from "./inputs.ts";
import { type Stamps, stampsOf } from "./stamps.ts";
import type { CheckedFile } from "./types.ts";

/** The outcome of a job in which everything could be checked. */
export interface Remembered {
  files: CheckedFile[];
  excluded: string[];
}

interface Entry extends Remembered {
  inputs: Inputs;
  stamps: string;
}

/** With these in GOFLAGS, the user wants the tools to run, or Go reads files that are not stamped. */
const FLAGS_AGAINST = ["a", "modfile", "overlay", "toolexec"];

/** The variables that Go, the C compiler and pkg-config read. */
const VARIABLES = /^(GO|CGO_|PKG_CONFIG|CPATH$|C_INCLUDE_PATH$|SDKROOT$)/;

/** The last outcome of one job, for as long as none of its inputs changes. It saves loading and hashing every package. */
export class Memo {
  readonly #started = Date.now();
  readonly #file: string;
  readonly #build: Build;

  /** Returns nothing for a job that must always run. */
  static of(request: VetRequest, build: Build, platform: Platform, vettool: string): Memo | undefined {
    const { context, folders } = build;
    if (request.compile || request.overlay || FLAGS_AGAINST.some((flag) => context.go.flags.has(flag)))
      return undefined;
    const key = [
      context,
      platform,
      folders.map(({ argument, wanted }) => [argument, ...wanted]),
      [request.tags, request.tests, request.helpers],
      Object.entries(process.env).filter(([name]) => VARIABLES.test(name)),
      stampsOf([], [vettool]).text,
    ];
    return new Memo(path.join(cacheFolder("results"), sha256(JSON.stringify(key))), build);
  }

  private constructor(file: string, build: Build) {
    this.#file = file;
    this.#build = build;
  }

  recall(): Remembered | undefined {
    let text: string;
    try {
      text = fs.readFileSync(this.#file, "utf8");
    } catch {
      return undefined;
    }
    const [checksum, json = ""] = text.split("\n");
    if (checksum !== sha256(json)) return undefined;
    const entry: Entry = JSON.parse(json);
    if (entry.stamps !== sha256(this.#stamp(entry.inputs).text)) return undefined;
    markUsed(this.#file);
    return entry;
  }

  keep(outcome: Remembered, inputs: Inputs): void {
    const stamps = this.#stamp(inputs);
    // What changed during the run may have been read before the change.
    if (stamps.settled > this.#started) return;
    const staged = `${this.#file}.${randomUUID()}`;
    try {
      const json = JSON.stringify({ ...outcome, inputs, stamps: sha256(stamps.text) } satisfies Entry);
      fs.writeFileSync(staged, `${sha256(json)}\n${json}`);
      fs.renameSync(staged, this.#file);
    } catch {
      // The next run is merely slower.
      fs.rmSync(staged, { force: true });
    }
    dropUnused("results");
  }

  #stamp({ folders, files }: Inputs): Stamps {
    const { cwd, go, members } = this.#build.context;
    const modules = new Set([...members, ...folders.flatMap((folder) => enclosingModule(folder) ?? [])]);
    const moduleFiles = [...modules].flatMap((module) => ["go.mod", "go.sum"].map((name) => path.join(module, name)));
    const settings = [go.GOWORK, `${go.GOWORK}.sum`, go.GOENV, path.join(cwd, "vendor", "modules.txt")];
    return stampsOf(folders, [...files, ...moduleFiles, ...settings]);
  }
}
