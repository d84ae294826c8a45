// yargs' own help cannot name an option's value, and breaks lines inside words.
import { stripVTControlCharacters } from "node:util";
import { wrap } from "../report/wrap.ts";
import { CHECK_FLAGS, COMMANDS, COMMON_FLAGS, type CommandName, type Flag } from "./flags.ts";

export type Row = [term: string, text: string];

export function helpText(command: CommandName | undefined, columns: number): string {
  const prose = (text: string) => wrap(text, columns).join("\n");
  const options = sections({ ...(command ? COMMANDS[command].flags : CHECK_FLAGS), ...COMMON_FLAGS }, columns);
  if (command)
    return [prose(`Usage: ${synopsis(command)}`), prose(`${COMMANDS[command].describe}.`), ...options].join("\n\n");

  const commands: Row[] = [
    ["govet-defer [target...]", "Check folders, .go files or Go package patterns"],
    ...(Object.keys(COMMANDS) as CommandName[]).map((name): Row => [synopsis(name), COMMANDS[name].describe]),
  ];
  return [
    prose("Finds and fixes the errors that Go code loses around defer."),
    `Commands:\n${table(commands, columns, "  ")}`,
    ...options,
    prose("Exit code: 0 no finding of severity error, 1 findings, 2 something could not be checked."),
  ].join("\n\n");
}

function synopsis(name: CommandName): string {
  const { operand } = COMMANDS[name];
  return `govet-defer ${name}${operand ? ` [${operand.name}]` : ""}`;
}

function sections(flags: Record<string, Flag>, columns: number): string[] {
  const groups = new Map<string, Row[]>();
  for (const [name, { describe, value, alias, group = "Options" }] of Object.entries(flags)) {
    const term = `${alias ? `-${alias}, ` : ""}--${name}${value ? ` ${value}` : ""}`;
    if (describe) groups.set(group, [...(groups.get(group) ?? []), [term, describe]]);
  }
  return [...groups].map(([title, rows]) => `${title}:\n${table(rows, columns, "  ")}`);
}

/** The least room in which a text is still set beside its term, and not below it. */
const NARROWEST = 30;

export function table(rows: Row[], columns: number, margin = ""): string {
  const end = (term: string) => margin.length + stripVTControlCharacters(term).length;
  const start = Math.max(...rows.map(([term]) => end(term))) + 2;
  const isBeside = columns - start >= NARROWEST;
  const indent = isBeside ? " ".repeat(start) : `${margin}    `;
  return rows
    .map(([term, text]) => {
      const lines = wrap(text, columns - indent.length).join(`\n${indent}`);
      if (isBeside) return margin + term + indent.slice(end(term)) + lines;
      return `${wrap(margin + term, columns, margin).join("\n")}\n${indent}${lines}`;
    })
    .join("\n");
}
