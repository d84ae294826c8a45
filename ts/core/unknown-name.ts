import { closest } from "fastest-levenshtein";

/** Says that `name` is not one of `known`, and which of them is nearest. */
export function unknownName(what: string, name: string, known: readonly string[]): string {
  const folded = known.map((each) => each.toLowerCase());
  const nearest = known[folded.indexOf(closest(name.toLowerCase(), folded))];
  return `unknown ${what} ${JSON.stringify(name)}. Did you mean "${nearest}"?`;
}
