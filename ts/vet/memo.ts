import { randomUUID } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { sha256 } from "../core/checksum.ts";
import type { VetRequest } from "../core/request.ts";
import { cacheFolder, dropUnused, markUsed } from "../toolchain/cache.ts";
import { enclosingModule } from "../toolchain/module-context.ts";
import type { Build, LoadedPackage, Platform } from "../workspace/index.ts";
import { headsOf } from "./heads.ts";
import { type Inputs, type Stamps, stampsOf } from "./stamps.ts";
import type { CheckedFile } from "./types.ts";

/** The outcome of a job in which everything could be checked. */
export interface Outcome {
  files: CheckedFile[];
  excluded: string[];
}

/** With these in GOFLAGS, the user wants the tools to run, or Go reads files that are not stamped. */
const FLAGS_AGAINST = ["a", "modfile", "overlay", "toolexec"];

/** The variables that Go and the C compiler read. */
const VARIABLES = /^(GO|CGO_|CPATH$|C_INCLUDE_PATH$|SDKROOT$)/;

/** What is remembered of one job. Neither is for a job that must always run. */
export interface Memos {
  /** It saves the whole run, as long as nothing changes. */
  outcome?: Memo<Outcome>;
  /** It saves `go list`, as long as edits to the targets leave alone what that reads. */
  graph?: Memo<LoadedPackage[]>;
}

export function memosOf(request: VetRequest, build: Build, platform: Platform, vettool: string): Memos {
  const { context, folders } = build;
  if (request.compile || FLAGS_AGAINST.some((flag) => context.go.flags.has(flag))) return {};
  const key = [
    context,
    platform,
    folders.map(({ argument, wanted }) => [argument, ...wanted]),
    [request.tags, request.tests],
    Object.entries(process.env).filter(([name]) => VARIABLES.test(name)),
    stampsOf({ folders: [], files: [vettool] }).text,
  ];
  const targets = new Set(folders.map(({ dir }) => dir));
  const stampGraph = (inputs: Inputs) => {
    // The heads are read first: if a file changes after that, its stamp is too young.
    const heads = headsOf(targets, request.overlay);
    const { text, settled } = stampsOf(withModuleFiles(inputs, build), targets);
    return { text: text + heads, settled };
  };
  return {
    outcome: request.overlay
      ? undefined
      : new Memo([key, request.helpers], (all) => stampsOf(withModuleFiles(all, build))),
    graph: new Memo([key, Boolean(request.overlay), "graph"], stampGraph),
  };
}

function withModuleFiles({ folders, files }: Inputs, { context: { cwd, go, members } }: Build): Inputs {
  const modules = new Set([...members, ...folders.flatMap((folder) => enclosingModule(folder) ?? [])]);
  const moduleFiles = [...modules].flatMap((module) => ["go.mod", "go.sum"].map((name) => path.join(module, name)));
  const settings = [go.GOWORK, `${go.GOWORK}.sum`, go.GOENV, path.join(cwd, "vendor", "modules.txt")];
  return { folders, files: [...files, ...moduleFiles, ...settings] };
}

interface Entry<T> {
  value: T;
  inputs: Inputs;
  stamps: string;
}

/** The last value that was kept under a key, for as long as the stamps of its inputs stay the same. */
class Memo<T> {
  readonly #started = Date.now();
  readonly #file: string;
  readonly #stamp: (inputs: Inputs) => Stamps;

  constructor(key: unknown, stamp: (inputs: Inputs) => Stamps) {
    this.#file = path.join(cacheFolder("results"), sha256(JSON.stringify(key)));
    this.#stamp = stamp;
  }

  recall(): T | undefined {
    let text: string;
    try {
      text = fs.readFileSync(this.#file, "utf8");
    } catch {
      return undefined;
    }
    const [checksum, json = ""] = text.split("\n");
    if (checksum !== sha256(json)) return undefined;
    const entry: Entry<T> = JSON.parse(json);
    if (entry.stamps !== sha256(this.#stamp(entry.inputs).text)) return undefined;
    markUsed(this.#file);
    return entry.value;
  }

  keep(value: T, inputs: Inputs): void {
    const stamps = this.#stamp(inputs);
    // What changed during the run may have been read before the change.
    if (stamps.settled > this.#started) return;
    const staged = `${this.#file}.${randomUUID()}`;
    try {
      const json = JSON.stringify({ value, inputs, stamps: sha256(stamps.text) } satisfies Entry<T>);
      fs.writeFileSync(staged, `${sha256(json)}\n${json}`);
      fs.renameSync(staged, this.#file);
    } catch {
      // The next run is merely slower.
      fs.rmSync(staged, { force: true });
    }
    dropUnused("results");
  }
}
