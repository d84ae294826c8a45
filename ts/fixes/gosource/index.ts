// The client of go-analyzers/gosource.
import { execa } from "execa";
import { GovetDeferError } from "../../core/error.ts";
import { throwIfAborted } from "../../toolchain/child.ts";
import { vettoolFor } from "../../toolchain/index.ts";
import type { TextEdit } from "../text-edits.ts";
import { loadAddon } from "./addon.ts";

/** A template's output, as statements for the start of a function. */
export interface Snippet {
  /** Formatted and indented by one tab. Empty where the template rendered no statement. */
  code: string;
  /** Each `qualifier.member` whose qualifier the code does not declare. The offset counts bytes. */
  selectors: { qualifier: string; member: string; offset: number }[];
  /** Why the code does not parse. */
  problem?: string;
}

export interface Declarations {
  variables: string[];
  others: string[];
}

/** Places where errors are told apart, by the name of a function whose error may get there. */
export type Comparisons = Record<"identity", Record<string, { file: string; line: number }>>;

/** A function that closes a value, and stores a failure of that through a pointer to an error. */
export interface CloseHelper {
  name: string;
  package: string;
  file: string;
  /** Every build has its file. */
  everywhere: boolean;
  /** "error", "message", "func", or the type that takes the closer. */
  params: string[];
  joins: boolean;
  wraps: boolean;
}

export interface FolderHelpers {
  declared: CloseHelper[];
  /** The functions that the folder defers. `path` is empty for its own. */
  deferred: { path: string; name: string }[];
}

export interface NewImport {
  alias?: string;
  path: string;
}

export class GoSource {
  readonly #dir: string;
  readonly #signal: AbortSignal | undefined;
  #vettool: Promise<string> | undefined;

  /** `dir` selects the vettool that answers where the addon cannot. */
  constructor(dir: string, signal?: AbortSignal) {
    this.#dir = dir;
    this.#signal = signal;
  }

  /** With no data, this only parses the template. */
  render(template: { name: string; text: string }, data: object[]): Promise<Snippet[]> {
    return this.#ask({ op: "render", template, inputs: data });
  }

  /** Gives each `after` as gofmt would, if its `before` was gofmt-clean, and otherwise unchanged. */
  format(changes: { before: string; after: string }[]): Promise<string[]> {
    return this.#ask({ op: "format", inputs: changes });
  }

  addImports(files: { source: string; imports: NewImport[] }[]): Promise<TextEdit[]> {
    return this.#ask({ op: "addImports", inputs: files });
  }

  /** The top-level names of each package in each folder, by the package's name. */
  declarations(dirs: string[]): Promise<Record<string, Declarations>[]> {
    return this.#ask({ op: "declarations", inputs: dirs });
  }

  comparisons(dirs: string[]): Promise<Comparisons[]> {
    return this.#ask({ op: "comparisons", inputs: dirs });
  }

  /** Reads only the files that hold `text`. */
  closeHelpers(folders: { dir: string; text: string }[]): Promise<FolderHelpers[]> {
    return this.#ask({ op: "closeHelpers", inputs: folders });
  }

  async #ask<Output>(request: { op: string; template?: object; inputs: unknown[] }): Promise<Output[]> {
    if (request.inputs.length === 0 && !request.template) return [];
    const encoded = JSON.stringify(request);
    const answer = loadAddon()?.serve(encoded) ?? (await this.#askVettool(encoded));
    const reply = JSON.parse(answer) as { outputs?: Output[]; error?: string };
    if (reply.error === undefined) return reply.outputs ?? [];
    throw new GovetDeferError(request.template ? "INVALID_TEMPLATE" : "GO_FAILED", reply.error);
  }

  async #askVettool(request: string): Promise<string> {
    this.#vettool ??= vettoolFor(this.#dir, { signal: this.#signal });
    const { failed, stdout, stderr, shortMessage } = await execa(await this.#vettool, ["gosource"], {
      input: request,
      cancelSignal: this.#signal,
      maxBuffer: 2 ** 29,
      reject: false,
    });
    throwIfAborted(this.#signal);
    if (failed) throw new GovetDeferError("GO_FAILED", `the vettool could not render a fix: ${stderr || shortMessage}`);
    return stdout;
  }
}
