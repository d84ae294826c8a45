import { mkdirSync, writeFileSync } from "node:fs";
import { createRequire } from "node:module";
import path from "node:path";
import { root } from "./stale.mjs";

// Through `import`, Node would first scan the compiler's nine megabytes for their exports.
const ts: typeof import("typescript") = createRequire(import.meta.url)("typescript");

const sources = path.join(root, "ts");

/** Writes the declarations of ts/index.ts, and of just the files that they refer to. */
export function writeDeclarations(outDir: string): void {
  const { config } = ts.readConfigFile(path.join(root, "tsconfig.json"), ts.sys.readFile);
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, root);
  const entry = path.join(sources, "index.ts");
  const program = ts.createProgram([entry], {
    ...options,
    noEmit: false,
    emitDeclarationOnly: true,
    stripInternal: true,
  });

  const reached = new Set([entry]);
  for (const file of reached) {
    let text = "";
    program.emit(program.getSourceFile(file), (_name, emitted) => {
      text = emitted;
    });
    if (text === "") throw new Error(`${file} has no declarations. Run \`npm run lint\` to see why.`);

    for (const { fileName } of ts.preProcessFile(text).importedFiles) {
      // The package has no dependencies, so a user's compiler would not find it.
      if (!fileName.startsWith(".")) throw new Error(`the API's types reach ${fileName}, through ${file}`);
      reached.add(path.resolve(path.dirname(file), fileName));
      text = text.replaceAll(`"${fileName}"`, `"${fileName.replace(/\.ts$/, ".js")}"`);
    }
    const target = path.join(outDir, path.relative(sources, file).replace(/\.ts$/, ".d.ts"));
    mkdirSync(path.dirname(target), { recursive: true });
    writeFileSync(target, text);
  }
}
