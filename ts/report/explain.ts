import { readFile } from "node:fs/promises";
import path from "node:path";
import { RULES, UNUSED_IGNORE } from "../core/checks.ts";
import { GovetDeferError } from "../core/error.ts";
import { unknownName } from "../core/unknown-name.ts";
import { packageRoot } from "../toolchain/index.ts";

export interface Explanation {
  check: string;
  /** One sentence. */
  summary: string;
  /** The whole text, in Markdown: what it reports and why, an example, and when it stays silent. */
  markdown: string;
}

/** Reads a check's one text, which lies beside its analyzer. */
export async function explain(check: string): Promise<Explanation> {
  if (!RULES.some((rule) => rule === check)) {
    throw new GovetDeferError(
      "INVALID_OPTION",
      `${unknownName("check", String(check), RULES)} \`govet-defer explain\` lists them.`,
    );
  }
  const folder = check === UNUSED_IGNORE ? "ts/findings" : `go-analyzers/passes/${check}`;
  const markdown = (await readFile(path.join(packageRoot, folder, `${check}.md`), "utf8")).replaceAll("\r\n", "\n");
  const [, summary = ""] = markdown.split("\n\n");
  return { check, summary: summary.replaceAll("\n", " "), markdown };
}
