import type { Problem } from "../core/model.ts";

// Control characters, line separators and the marks that reorder text. A tab is left to the caller.
const UNPRINTABLE = /(?!\t)[\p{Cc}\p{Zl}\p{Zp}\p{Bidi_Control}]/gu;

/** Spells out what a terminal would act on, so that a path or a line of code is only ever shown. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (character) => {
    const code = character.charCodeAt(0);
    return code < 0x100 ? `\\x${code.toString(16).padStart(2, "0")}` : `\\u${code.toString(16).padStart(4, "0")}`;
  });
}

/** `file:line:column`, as far as they are known. */
export function location({ file, line, column }: Omit<Problem, "message">): string {
  return printable([file, line, column].filter(Boolean).join(":"));
}

export function plural(count: number, one: string, many = `${one}s`): string {
  return `${count} ${count === 1 ? one : many}`;
}
