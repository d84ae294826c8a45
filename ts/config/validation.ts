import * as z from "zod/mini";
import { toDotPath } from "zod/v4/core";
import { unknownName } from "../core/unknown-name.ts";

/** An object that refuses an unknown key, and names the nearest right one. */
export function objectOf<Shape extends z.core.$ZodLooseShape>(what: string, shape: Shape) {
  return z.strictObject(shape, {
    error: (issue) =>
      issue.code === "unrecognized_keys" ? unknownName(what, issue.keys[0] ?? "", Object.keys(shape)) : undefined,
  });
}

/** One of a few names. Another is refused with the nearest right one. */
export function oneOf<const Names extends readonly string[]>(what: string, names: Names) {
  return z.enum(names, {
    error: ({ input }) =>
      typeof input === "string"
        ? `${unknownName(what, input, names)} The choices are ${names.join(", ")}.`
        : `expected one of ${names.join(", ")}, but found ${describe(input)}`,
  });
}

export const nonEmptyString = () => z.string().check(z.minLength(1, "expected text, but it is empty"));

export interface Complaint {
  /** Leads to the value at fault, or to the unknown key. */
  path: (string | number)[];
  message: string;
}

/** Returns the valid value, or throws what `refuse` makes of the first fault. */
export function validate<T>(schema: z.ZodMiniType<T>, value: unknown, refuse: (complaint: Complaint) => Error): T {
  const result = schema.safeParse(value, {
    error: (issue) =>
      issue.code === "invalid_type"
        ? `expected ${KINDS[issue.expected] ?? issue.expected}, but found ${describe(issue.input)}`
        : undefined,
  });
  if (result.success) return result.data;

  // A misspelt key also shows as a missing one, and is the better thing to hear about.
  const { issues } = result.error;
  const issue = issues.find(({ code }) => code === "unrecognized_keys") ?? (issues[0] as z.core.$ZodIssue);
  const path = issue.path.filter((step) => typeof step !== "symbol");
  const message = path.length > 0 ? `${toDotPath(path)}: ${issue.message}` : issue.message;
  throw refuse({ path: issue.code === "unrecognized_keys" ? [...path, issue.keys[0] ?? ""] : path, message });
}

const KINDS: Record<string, string> = {
  array: "a list",
  boolean: "true or false",
  int: "a whole number",
  number: "a number",
  object: "an object",
  string: "a string",
};

function describe(value: unknown): string {
  if (value === undefined) return "nothing";
  if (Array.isArray(value)) return "a list";
  if (typeof value === "string") return JSON.stringify(value);
  return Object(value) === value ? (KINDS[typeof value] ?? "a function") : String(value);
}
