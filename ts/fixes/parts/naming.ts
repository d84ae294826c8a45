import type { Editor } from "../editor.ts";
import type { Naming, Rename } from "../plan.ts";

/** Names the results, and corrects the declarations and names that would stand in the way. */
export function editNaming(editor: Editor, { result, unnamed, renames, defines, vars, removed }: Naming): void {
  unnamed?.types.forEach((type, index) => {
    const name = index === unnamed.error ? result : "_";
    if (unnamed.parens) editor.insert(type.start, `${name} `);
    else editor.replace(type, `(${name} ${editor.text(type)})`);
  });
  for (const start of defines) editor.replace({ start, end: start + ":=".length }, "=");
  for (const { keyword, type } of vars) {
    editor.replace(keyword, "");
    editor.replace(type, "");
  }
  for (const declaration of removed) editor.remove(declaration);
  for (const rename of renames) editRename(editor, rename);
}

export function editRename(editor: Editor, { to, at }: Rename): void {
  for (const name of at) editor.replace(name, to);
}
