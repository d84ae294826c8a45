// Sets yargs up from the tables of flags.ts.
import yargs, { type Argv, type Options } from "yargs";
import { GovetDeferError } from "../core/error.ts";
import { CHECK_FLAGS, COMMANDS, COMMON_FLAGS, type CommandName, type Flag } from "./flags.ts";

export const usageError = (message: string) => new GovetDeferError("INVALID_OPTION", message);

export function createParser(commands: CommandName[], onCommand?: (name: CommandName) => void): Argv {
  const optionsOf = (flags: Record<string, Flag>, global: boolean) =>
    Object.fromEntries(
      Object.entries(flags).map(([name, { value, alias }]): [string, Options] => [
        name,
        {
          global,
          ...(value ? { type: "string", requiresArg: true } : { type: "boolean" }),
          ...(alias && { alias }),
        },
      ]),
    );
  const parser = yargs([])
    .scriptName("govet-defer")
    .parserConfiguration({
      "camel-case-expansion": false,
      "dot-notation": false,
      "parse-numbers": false,
      "parse-positional-numbers": false,
      "strip-aliased": true,
    })
    .detectLocale(false)
    .help(false)
    .version(false)
    .options(optionsOf(CHECK_FLAGS, false))
    .options(optionsOf(COMMON_FLAGS, true))
    .updateStrings({ "Not enough arguments following: %s": "--%s needs a value" })
    .fail((message, error) => {
      throw message ? usageError(message) : error;
    });
  for (const name of commands) {
    const { describe, flags, operand } = COMMANDS[name];
    parser.command(
      operand ? `${name} [${operand.name}]` : name,
      describe,
      (own) => {
        own.options(optionsOf(flags, false));
        if (operand) own.positional(operand.name, { type: "string" });
      },
      () => onCommand?.(name),
    );
  }
  return parser;
}
