import picocolors from "picocolors";

const { bold, cyan, green, red } = picocolors.createColors(true);

/** Colours a unified diff as git does. */
export function coloredPatch(patch: string): string {
  // Inside a hunk, a line of code may look like a file's header.
  let left = 0;
  return patch.replace(/[^\r\n][^\n]*?(?=\r?\n)/g, (line) => {
    if (left === 0) {
      const [hunk, before = "1", after = "1"] = /^@@ -\d+(?:,(\d+))? \+\d+(?:,(\d+))? @@/.exec(line) ?? [];
      if (!hunk) return line.startsWith("\\") ? line : bold(line);
      left = Number(before) + Number(after);
      return cyan(line);
    }
    if (line.startsWith("\\")) return line;
    left -= line.startsWith(" ") ? 2 : 1;
    return line.startsWith("+") ? green(line) : line.startsWith("-") ? red(line) : line;
  });
}
