import { sha256 } from "../core/checksum.ts";
import type { CheckedFile } from "./types.ts";

/** One file's results, as package wire sends them. */
export interface FileRecord extends Omit<CheckedFile, "pkgPath" | "module"> {
  /** Its package was checked together with test files. */
  tested: boolean;
}

/** What go vet said of a package that failed, or of itself. */
export interface Complaint {
  importPath?: string;
  /** Each may have further, indented lines. */
  messages: string[];
}

/** A record is the message of a diagnostic, and its checksum the category. */
type VetJson = Record<string, Record<string, { message: string; category: string }[] | { error: string }>>;

export interface OutputListener {
  onFile(record: FileRecord): void;
  /** Go has begun on a package that was not in its cache. */
  onWork(importPath: string): void;
}

/**
 * Reads the output of `go vet -json -v`. Go 1.26 prints the JSON on standard output. Earlier versions mix it into
 * standard error, where each tool's output follows a "# package" line.
 */
export class OutputReader {
  readonly #complaints: Complaint[] = [{ messages: [] }];
  readonly #open: { stdout?: string[]; stderr?: string[] } = {};
  readonly #listener: OutputListener;

  constructor(listener: OutputListener) {
    this.#listener = listener;
  }

  get complaints(): Complaint[] {
    return this.#complaints.filter((complaint) => complaint.messages.length > 0);
  }

  read(line: string, stream: "stdout" | "stderr"): void {
    if (line === "{") this.#open[stream] = [];
    const json = this.#open[stream];
    if (json) {
      json.push(line);
      if (line !== "}") return;
      this.#open[stream] = undefined;
      this.#readJson(json.join(""));
    } else if (stream === "stderr" && line !== "" && line !== "{}") {
      this.#readText(line);
    }
  }

  #readJson(text: string): void {
    const records: FileRecord[] = [];
    try {
      for (const [id, analyzers] of Object.entries(JSON.parse(text) as VetJson)) {
        for (const result of Object.values(analyzers)) {
          if (!Array.isArray(result))
            this.#complaints.unshift({ importPath: id.split(" ")[0], messages: [result.error] });
          else
            for (const { message, category } of result)
              if (sha256(message) === category) records.push(JSON.parse(message));
        }
      }
    } catch {
      // The cache is damaged. The files now lack their records, which leads to a run that replaces it.
      return;
    }
    for (const record of records) this.#listener.onFile(record);
  }

  #readText(line: string): void {
    if (line.startsWith("# [") || /^go: (downloading|finding|found) /.test(line)) return;
    const header = /^# (\S+)/.exec(line);
    // A tool that fails without a word is reported as "package: tool: signal: killed".
    const silent = /^([^\s:]+): (.*\b(?:signal: .+|exit status \w+|fork\/exec .+))$/.exec(line);
    const messages = this.#complaints.at(-1)?.messages ?? [];
    if (header) this.#complaints.push({ importPath: header[1], messages: [] });
    else if (silent) this.#complaints.push({ importPath: silent[1], messages: silent.slice(2) }, { messages: [] });
    else if (/^[\w.~+/-]+$/.test(line)) this.#listener.onWork(line);
    else if (/^\s/.test(line) && messages.length > 0) messages.push(`${messages.pop()}\n${line}`);
    else messages.push(line);
  }
}
