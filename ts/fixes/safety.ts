// The points of a fix's safety that depend on files which a vet pass does not see: external tests, and the files that
// this build leaves out. The others are judged in go-analyzers/internal/fixplan/safety.
import path from "node:path";
import type { CheckedFile, RawFinding } from "../vet/types.ts";
import type { Catalog } from "./imports/catalog.ts";
import type { Package, Plan } from "./plan.ts";

interface Site {
  finding: RawFinding;
  file: CheckedFile;
  catalog: Catalog;
}

/** Why the function's error must not be wrapped, if the folder's code would tell the difference. */
export async function whereCompared({ finding, file, catalog }: Site): Promise<string | undefined> {
  const declared = finding.function.split(".").at(-1);
  const name = (finding.plan as Plan).depth > 0 ? `${declared}.func` : `${declared}`;
  const { identity } = await catalog.comparisonsIn(path.dirname(file.path));
  const place = Object.hasOwn(identity, name) ? identity[name] : undefined;
  return (
    place && `The error may be compared at ${place.file}:${place.line}, and would no longer match once it is wrapped.`
  );
}

/** Gives the edit with another name for each new import whose name some file of the package declares. */
export async function withFreeImports({ edit, package: name }: Plan, { file, catalog }: Site): Promise<Plan["edit"]> {
  const text = JSON.stringify(edit);
  if (!text.includes('"missing":true')) return edit;
  const { variables, others } = await catalog.declaredIn(path.dirname(file.path), name);
  const isTaken = (candidate: string) => variables.includes(candidate) || others.includes(candidate);
  return JSON.parse(text, (_, value: Partial<Package> | null) => {
    if (!value?.missing || !value.name) return value;
    let free = value.name;
    for (let n = 1; isTaken(free); n++) free = `std${value.path}${n > 1 ? n : ""}`;
    return { ...value, name: free };
  });
}
