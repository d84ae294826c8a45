/** Splits a list of words as Go does: at spaces, but for those in a word that starts and ends with a quote. */
export function splitWords(text: string): string[] {
  return Array.from(text.matchAll(/"([^"]*)"|'([^']*)'|\S+/g), (word) => word[1] ?? word[2] ?? word[0]);
}

/** The reverse of `splitWords`. Go's syntax has no escapes. */
export function joinWords(words: string[]): string {
  return words.map((word) => (word.includes('"') ? `'${word}'` : `"${word}"`)).join(" ");
}

/** The flags of a GOFLAGS value by name, without dashes. The last of a name wins. */
export function parseGoFlags(text: string): Map<string, string> {
  const flags = new Map<string, string>();
  for (const word of splitWords(text)) {
    const [, name, value = "true"] = /^--?([^=]+)(?:=(.*))?$/s.exec(word) ?? [];
    if (name) flags.set(name, value);
  }
  return flags;
}
