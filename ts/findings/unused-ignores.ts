import type { Config } from "../config/index.ts";
import { CHECKS, UNUSED_IGNORE } from "../core/checks.ts";
import { unknownName } from "../core/unknown-name.ts";
import type { CheckedFile, Directive } from "../vet/types.ts";
import type { CommentFinding } from "./finding.ts";
import { counts } from "./select.ts";

type AuditConfig = Pick<Config, "rulesFor" | "strictClose">;

/** Reports the `//govet-defer:ignore` comments of a file that silence nothing. */
export function unusedIgnores(file: CheckedFile, config: AuditConfig): CommentFinding[] {
  return file.directives.flatMap((directive) => {
    const { line, column, endLine, endColumn } = directive;
    const message = faultOf(directive, file, config);
    if (!message) return [];
    return [
      { check: UNUSED_IGNORE, message, line, column, endLine, endColumn, function: "", related: [], minor: false },
    ];
  });
}

function faultOf({ checks, silences }: Directive, file: CheckedFile, config: AuditConfig): string | undefined {
  const unknown = checks.find((name) => !CHECKS.some((check) => check === name));
  if (unknown !== undefined) return `this ignore comment names an ${unknownName("check", unknown, CHECKS)}`;

  const silenced = silences.flatMap((index) => file.findings[index] ?? []).filter((finding) => counts(finding, config));
  if (checks.length === 0 && silenced.length === 0) {
    return "this ignore comment names no check, so it silences nothing; write //govet-defer:ignore <check> <reason>";
  }
  const { audited } = config.rulesFor(file.path);
  const unused = checks.filter((name) => audited.has(name) && !silenced.some(({ check }) => check === name));
  if (unused.length === 0) return undefined;
  const remedy = unused.length === checks.length ? "remove the comment" : "remove that name";
  return `this ignore comment is unused: there is no ${unused.join(" or ")} finding here; ${remedy}`;
}
