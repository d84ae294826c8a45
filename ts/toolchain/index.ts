export { packageRoot, prebuiltDir } from "./layout.ts";
export { runGo } from "./run-go.ts";
export { vettoolFor } from "./vettool.ts";
