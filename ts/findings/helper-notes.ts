import type { Note } from "../core/model.ts";
import type { Helper } from "../core/request.ts";
import type { CheckedFile } from "../vet/types.ts";

/** Warns of each entry of `helpers` whose package was loaded, and that is correct in no build of it. */
export function helperNotes(helpers: Helper[], files: CheckedFile[]): Note[] {
  return helpers.flatMap(({ pkgPath, funcName }, index): Note[] => {
    const verdicts = files.flatMap((file) => file.helpers?.filter(({ entry }) => entry === index) ?? []);
    const [first] = verdicts;
    if (!first || verdicts.some(({ fault }) => fault === "")) return [];
    return [{ kind: "helper", message: `helpers[${index}], ${funcName} in ${pkgPath}, has no effect: ${first.fault}` }];
  });
}
