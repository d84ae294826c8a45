/** A list that is written as it is made, with one item on each line. */
export class Rows {
  readonly items: Iterable<unknown>;

  constructor(items: Iterable<unknown>) {
    this.items = items;
  }
}

/** Writes a JSON document in pieces. */
export function* jsonDocument(value: unknown): Iterable<string> {
  yield* jsonValue(value, "");
  yield "\n";
}

function* jsonValue(value: unknown, indent: string): Iterable<string> {
  if (typeof value !== "object" || value === null) {
    yield JSON.stringify(value);
    return;
  }
  const inner = `${indent}  `;
  const [open, close] = value instanceof Rows || Array.isArray(value) ? "[]" : "{}";
  let count = 0;
  const next = () => `${count++ === 0 ? open : ","}\n${inner}`;

  if (value instanceof Rows) {
    for (const item of value.items) yield next() + JSON.stringify(item);
  } else {
    for (const [key, member] of Object.entries(value)) {
      if (member === undefined) continue;
      yield Array.isArray(value) ? next() : `${next()}${JSON.stringify(key)}: `;
      yield* jsonValue(member, inner);
    }
  }
  yield count === 0 ? `${open}${close}` : `\n${indent}${close}`;
}
