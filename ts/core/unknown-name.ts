import { distance } from "fastest-levenshtein";

/** Says that `name` is not one of `known`, and which of them was probably meant, if any. */
export function unknownName(what: string, name: string, known: readonly string[]): string {
  const meant = nearestName(name, known);
  return `unknown ${what} ${JSON.stringify(name)}.${meant ? ` Did you mean "${meant}"?` : ""}`;
}

export function nearestName(name: string, known: readonly string[]): string | undefined {
  const typed = letters(name);
  return known
    .filter((each) => resembles(typed, letters(each)))
    .sort((a, b) => distance(typed, letters(a)) - distance(typed, letters(b)))[0];
}

const letters = (name: string) => name.toLowerCase().replace(/[-_]/g, "");

/** Whether one name is the other with a slip of the fingers, or with its ending left off. */
function resembles(a: string, b: string): boolean {
  const [short, long] = a.length < b.length ? [a, b] : [b, a];
  if (long.startsWith(short) && (short.length >= 4 || (short.length === 3 && long.length <= 5))) return true;
  const swapped = [...a].sort().join() === [...b].sort().join();
  return distance(a, b) <= (swapped ? 2 : Math.min(2, Math.floor(long.length / 4)));
}
