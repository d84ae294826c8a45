import path from "node:path";
import { leavesFolder, relativePath } from "../core/relative-path.ts";

/** A CI service reads paths from the top of its checkout, wherever in it the job runs. */
export function checkoutPaths(dir: string, checkout: string | undefined): (file: string) => string {
  if (!checkout || leavesFolder(relativePath(checkout, dir))) return (file) => file;
  return (file) => relativePath(checkout, path.resolve(dir, file));
}
