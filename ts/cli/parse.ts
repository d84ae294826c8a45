import { unknownName } from "../core/unknown-name.ts";
import { CHECK_FLAGS, COMMANDS, COMMON_FLAGS, type CommandName, type Flag as FlagSyntax } from "./flags.ts";
import { createParser, usageError } from "./parser.ts";
import { adviceOnFlag } from "./peers.ts";

/** A command line, read by the names of its flags. */
export class Parsed<Flag extends string> {
  /** Absent for a check. */
  readonly command: CommandName | undefined;
  readonly operands: string[];
  readonly #given: Record<string, unknown>;

  constructor(args: string[], commands: CommandName[]) {
    let command: CommandName | undefined;
    const onCommand = (name: CommandName) => {
      command = name;
    };
    const spelt = withTwoDashes(args);
    const { _: words, $0: _program, ...given } = createParser(commands, onCommand).parseSync(spelt);
    this.command = command;
    this.operands = words.map(String).slice(command ? 1 : 0);
    const { flags, operand } = this.command ? COMMANDS[this.command] : { flags: CHECK_FLAGS, operand: undefined };
    if (operand && operand.name in given) this.operands.unshift(String(given[operand.name]));

    const known = Object.keys({ ...flags, ...COMMON_FLAGS });
    const unknown = Object.keys(given).find((name) => !known.includes(name) && name !== operand?.name);
    if (unknown !== undefined) {
      const dashes = spelt.includes(`--no-${unknown}`) ? "--no-" : unknown.length === 1 ? "-" : "--";
      const names = known.map((name) => (dashes === "--no-" ? dashes : "--") + name);
      const advice = this.command || dashes === "--no-" ? undefined : adviceOnFlag(unknown);
      const said = unknownName("option", dashes + unknown, advice ? [] : names);
      throw usageError([said, advice, "See --help."].filter(Boolean).join(" "));
    }
    this.#given = given;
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

  choice<Name extends string>(flag: Flag, names: readonly Name[], what: string = flag): Name | undefined {
    const value = this.value(flag);
    return value === undefined ? undefined : oneOf(what, value, names);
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

export function oneOf<Name extends string>(what: string, value: string, names: readonly Name[]): Name {
  if (names.includes(value as Name)) return value as Name;
  throw usageError(`${unknownName(what, value, names)} The choices are ${names.join(", ")}.`);
}

const ALL_FLAGS = new Map<string, FlagSyntax>(
  [CHECK_FLAGS, COMMON_FLAGS, ...Object.values(COMMANDS).map(({ flags }) => flags)].flatMap(Object.entries),
);

/** Turns Go's `-fix` into `--fix`, which yargs would read as three letters. */
function withTwoDashes(args: string[]): string[] {
  const end = args.includes("--") ? args.indexOf("--") : args.length;
  return args.map((arg, index) => {
    const [, name, value] = (index < end && /^--?([a-z][a-z.-]+)(=.*)?$/is.exec(arg)) || [];
    if (!name) return arg;
    // yargs takes any other value than "true" for false.
    if (ALL_FLAGS.has(name) && !ALL_FLAGS.get(name)?.value && value && !["=true", "=false"].includes(value)) {
      throw usageError(`--${name} takes no value`);
    }
    return `--${name}${value ?? ""}`;
  });
}
