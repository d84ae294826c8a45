import type { Editor } from "../editor.ts";
import type { Naming, Rename } from "../plan.ts";

/** Names the results, and corrects the declarations and names that would stand in the way. */
export function editNaming(editor: Editor, { result, unnamed, renames, defines, erased, removed }: Naming): void {
  unnamed?.types.forEach((type, index) => {
    const name = index === unnamed.error ? result : "_";
    if (unnamed.parens) editor.insert(type.start, `${name} `);
    else editor.replace(type, `(${name} ${editor.text(type)})`);
  });
  for (const start of defines) editor.replace({ start, end: start + ":=".length }, "=");
  for (const range of erased) editor.replace(range, "");
  for (const declaration of removed) editor.remove(declaration);
  editRenames(editor, renames);
}

export function editRenames(editor: Editor, renames: Rename[]): void {
  for (const { at, to } of renames) editor.replace(at, to);
}
