import { CHECK_FLAGS, COMMANDS, COMMON_FLAGS, type Flag, type SHELLS } from "./flags.ts";
import { createParser } from "./parser.ts";

/** With this first argument, yargs' completion script asks what the last of the words after it may become. */
export const ASKS_FOR_COMPLETIONS = "--get-yargs-completions";

/** Where there are none, the shell offers file names. */
export function completions(words: string[]): string[] {
  // bash splits --format=json into three words.
  const [last = "", ...before] = words.toReversed();
  const current = last === "=" ? "" : last;
  const previous = before.find((word) => word !== "=") ?? "";
  const command = Object.entries(COMMANDS).find(([name]) => words.slice(0, -1).includes(name))?.[1];
  const flags: Record<string, Flag> = { ...(command?.flags ?? CHECK_FLAGS), ...COMMON_FLAGS };
  const names = Object.keys(flags).filter((name) => flags[name]?.describe);
  const flag = Object.entries(flags).find(([name, { alias }]) => [`--${name}`, `-${alias ?? name}`].includes(previous));

  let offered: readonly string[] = command ? (command.operand?.choices ?? []) : Object.keys(COMMANDS);
  if (current.startsWith("-")) offered = names.map((name) => `--${name}`);
  else if (flag?.[1].value) {
    const listed = current.slice(0, current.lastIndexOf(",") + 1);
    offered = flag[1].choices?.map((choice) => listed + choice) ?? [];
  }
  return offered.filter((word) => word.startsWith(current));
}

export function completionScript(shell: (typeof SHELLS)[number] | undefined): string {
  // yargs tells the shell from the environment alone.
  if (shell) Object.assign(process.env, { SHELL: shell, ZSH_NAME: "" });
  let script = "";
  createParser([])
    .completion()
    .parseSync(["completion"], {}, (_error: unknown, _argv: unknown, output: string) => {
      script = output.trimEnd();
    });
  // For zsh, yargs' script would offer no file names.
  return script.replace("_describe 'values' reply", "$& || _files");
}
