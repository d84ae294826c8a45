import * as z from "zod/mini";
import { settingsSchema } from "../ts/config/settings.ts";
import { RULES } from "../ts/core/checks.ts";
import { explain } from "../ts/report/explain.ts";

const NOTICE = "<!-- Written by `npm run generate` from the check's own text. Edit that, not this. -->";

/** The committed files that follow from the source, by their path from the root. */
export async function generatedFiles(): Promise<Record<string, string>> {
  const texts = await Promise.all(RULES.map(explain));
  const rows = texts.map(({ check, summary }) => `| [\`${check}\`](${check}.md) | ${summary.replaceAll("|", "\\|")} |`);
  const index = [
    NOTICE,
    "# Checks",
    "",
    "Where two checks see the same loss, the first of them that is switched on reports it.",
    "`govet-defer explain <check>` prints the same pages. [Settings](../settings.md) says how to switch a check.",
    "",
    "| Check | Reports |",
    "|---|---|",
    ...rows,
    "",
    "## Left to other linters",
    "",
    "| Mistake | Try |",
    "|---|---|",
    "| `defer` in a loop | gocritic's `deferInLoop` |",
    "| `os.Exit` after a `defer` | gocritic's `exitAfterDefer` |",
    "| a context's `cancel` that is never called | go vet's `lostcancel` |",
    "| `return nil` under `err != nil` | nilerr |",
    "| an unchecked `rows.Err` | rowserrcheck |",
  ];
  const schema = { title: "govet-defer settings", ...z.toJSONSchema(settingsSchema, { target: "draft-7" }) };
  return {
    "schema.json": `${JSON.stringify(schema, null, 2)}\n`,
    "docs/checks/README.md": `${index.join("\n")}\n`,
    ...Object.fromEntries(texts.map(({ check, markdown }) => [`docs/checks/${check}.md`, `${NOTICE}\n${markdown}`])),
  };
}
