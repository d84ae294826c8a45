import { printable } from "./wording.ts";

export const XML_HEADER = '<?xml version="1.0" encoding="UTF-8"?>\n';

export type Attributes = Record<string, string | number | undefined>;

const ENTITIES: Record<string, string> = { "&": "&amp;", "<": "&lt;", ">": "&gt;", '"': "&quot;" };

export function listed(attributes: Attributes): string {
  return Object.entries(attributes)
    .filter(([, value]) => value !== undefined)
    .map(([name, value]) => `${name}="${escaped(String(value))}"`)
    .join(" ");
}

/** XML has no way to hold most control characters, not even as references, so those are spelt out. */
export function escaped(value: string): string {
  const quoted = value.replace(/[&<>"\t\n\r]/g, (character) => ENTITIES[character] ?? `&#${character.charCodeAt(0)};`);
  return printable(quoted).replace(/[\uFFFE\uFFFF]/g, "\uFFFD");
}
