import { randomUUID } from "node:crypto";
import fs from "node:fs";
import path from "node:path";
import { sha256 } from "../core/checksum.ts";
import type { Note } from "../core/model.ts";
import type { VetRequest } from "../core/request.ts";
import { cacheFolder, dropUnused, markUsed } from "../toolchain/cache.ts";
import type { Build, LoadedPackage, Platform } from "../workspace/index.ts";
import type { MissingEmbeds } from "./embeds.ts";
import { headOf } from "./heads.ts";
import { type Inputs, stampsOf } from "./stamps.ts";
import type { CheckedFile } from "./types.ts";

/** The outcome of a job in which everything could be checked. */
export interface Outcome {
  files: CheckedFile[];
  excluded: string[];
  notes: Note[];
}

/** With these in GOFLAGS, the user wants the tools to run, or Go reads files that are not stamped. */
const FLAGS_AGAINST = ["a", "modfile", "overlay", "toolexec"];

/** The variables that Go and the C compiler read. */
const VARIABLES = /^(GO|CGO_|CPATH$|C_INCLUDE_PATH$|SDKROOT$)/;

/** What is remembered of one job. Neither is for a job that must always run. */
export interface Memos {
  /** It saves the whole run, as long as nothing changes. */
  outcome?: Memo<Outcome>;
  /** It saves `go list`, as long as edits leave alone what that reads. */
  listing?: Memo<{ packages: LoadedPackage[]; embeds: MissingEmbeds }>;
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
  return {
    outcome: request.overlay ? undefined : new Memo([key, request.helpers], (inputs) => stampsOf(inputs).text),
    listing: new Memo([key, Boolean(request.overlay), "listing"], (inputs, heads) => headsOf(inputs, heads, request)),
  };
}

/** By the stamp of a file, so that only those which were edited need to be read. */
type Heads = Record<string, string>;

/** Describes the inputs by what `go list` makes of them. It adds to `known` the heads that it has to read. */
function headsOf(inputs: Inputs, known: Heads, { overlay }: VetRequest): string {
  const { text } = stampsOf(inputs, (file, stamp) => {
    // Vendored files are many, and seldom edited.
    if (file.includes(`${path.sep}vendor${path.sep}`)) return stamp;
    try {
      known[stamp] ??= headOf(file, fs.readFileSync(file));
      return `${file} ${known[stamp]}`;
    } catch {
      return stamp;
    }
  });
  const unsaved = [...(overlay ?? [])].map(([file, content]) => `${file} ${headOf(file, Buffer.from(content))}`);
  return [text, ...unsaved].join("\n");
}

interface Entry<T> {
  value: T;
  inputs: Inputs;
  heads: Heads;
  description: string;
}

type Describe = (inputs: Inputs, heads: Heads) => string;

/** The last value that was kept under a key, for as long as the description of its inputs stays the same. */
class Memo<T> {
  readonly #started = Date.now();
  readonly #file: string;
  readonly #describe: Describe;

  constructor(key: unknown, describe: Describe) {
    this.#file = path.join(cacheFolder("results"), sha256(JSON.stringify(key)));
    this.#describe = describe;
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
    if (entry.description !== sha256(this.#describe(entry.inputs, entry.heads))) return undefined;
    markUsed(this.#file);
    return entry.value;
  }

  keep(value: T, inputs: Inputs): void {
    const heads: Heads = {};
    const description = sha256(this.#describe(inputs, heads));
    // What changed during the run may have been read before the change.
    if (stampsOf(inputs).settled > this.#started) return;
    const staged = `${this.#file}.${randomUUID()}`;
    try {
      const json = JSON.stringify({ value, inputs, heads, description } satisfies Entry<T>);
      fs.writeFileSync(staged, `${sha256(json)}\n${json}`);
      fs.renameSync(staged, this.#file);
    } catch {
      // The next run is merely slower.
      fs.rmSync(staged, { force: true });
    }
    dropUnused("results");
  }
}
