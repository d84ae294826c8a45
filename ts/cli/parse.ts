import yargs, { type Options } from "yargs";
import { GovetDeferError } from "../core/error.ts";
import { unknownName } from "../core/unknown-name.ts";

export const usageError = (message: string) => new GovetDeferError("INVALID_OPTION", message);

const COMMON_FLAGS = {
  help: { type: "boolean", alias: "h", describe: "Show this help" },
  version: { type: "boolean", alias: "v", describe: "Show the version" },
} satisfies Record<string, Options>;

/** One command's arguments, read by the names of its flags. */
export class Parsed<Flag extends string> {
  readonly operands: string[];
  readonly help: () => Promise<string>;
  readonly #given: Record<string, unknown>;

  constructor(args: string[], own: Record<Flag, Options>, usage: string) {
    const flags: Record<string, Options> = { ...own, ...COMMON_FLAGS };
    const parser = yargs(withTwoDashes(args, flags))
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
      .wrap(null)
      .usage(usage)
      .options(flags)
      .updateStrings({ "Not enough arguments following: %s": "--%s needs a value" })
      .fail((message) => {
        throw usageError(message);
      });
    const { _: operands, $0: _program, ...given } = parser.parseSync();

    const unknown = Object.keys(given).find((name) => !Object.hasOwn(flags, name));
    if (unknown !== undefined) {
      const known = Object.keys(flags).map((name) => `--${name}`);
      throw usageError(`${unknownName("option", `--${unknown}`, known)} See --help.`);
    }
    this.operands = operands.map(String);
    this.#given = given;
    // yargs ends each line with the flag's type, which tells a user nothing.
    this.help = async () => (await parser.getHelp()).replace(/ +\[(string|boolean)\]$/gm, "");
  }

  /** Whether a switch was given, or its `--no-` form. */
  switch(flag: Flag | keyof typeof COMMON_FLAGS): boolean | undefined {
    return this.#all(flag).at(-1) as boolean | undefined;
  }

  /** The last value, so that a later flag overrides one in an npm script. False stands for the `--no-` form. */
  valueOrNone(flag: Flag): string | false | undefined {
    const last = this.#all(flag).at(-1);
    if (last === "") throw usageError(`--${flag} needs a value`);
    return last as string | false | undefined;
  }

  value(flag: Flag): string | undefined {
    return this.valueOrNone(flag) || undefined;
  }

  choice<Name extends string>(flag: Flag, names: readonly Name[]): Name | undefined {
    const value = this.value(flag);
    if (value === undefined || names.includes(value as Name)) return value as Name | undefined;
    throw usageError(`${unknownName(flag, value, names)} The choices are ${names.join(", ")}.`);
  }

  /** The values of a flag that may be repeated. */
  values(flag: Flag): string[] | undefined {
    return flag in this.#given ? this.#all(flag).filter((value) => typeof value === "string") : undefined;
  }

  /** The same, where each value may also hold several, separated by commas or spaces. */
  list(flag: Flag): string[] | undefined {
    return this.values(flag)?.flatMap((value) => value.split(/[\s,]+/).filter(Boolean));
  }

  #all(flag: string): unknown[] {
    return [this.#given[flag] ?? []].flat();
  }
}

/** Turns Go's `-fix` into `--fix`, which yargs would read as three letters. */
function withTwoDashes(args: string[], flags: Record<string, Options>): string[] {
  const end = args.includes("--") ? args.indexOf("--") : args.length;
  return args.map((arg, index) => {
    const [, name, value] = (index < end && /^--?([a-z][a-z-]+)(=.*)?$/is.exec(arg)) || [];
    if (!name) return arg;
    // yargs takes any other value than "true" for false.
    if (flags[name]?.type === "boolean" && value && !["=true", "=false"].includes(value)) {
      throw usageError(`--${name} takes no value`);
    }
    return `--${name}${value ?? ""}`;
  });
}
