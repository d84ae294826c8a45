import path from "node:path";
import { asSeenFrom } from "../config/spelling.ts";
import { leavesFolder, relativePath } from "../core/relative-path.ts";

/** A CI service reads paths from the top of its checkout, wherever in it the job runs. */
export function checkoutPaths(dir: string, checkout: string | undefined): (file: string) => string {
  const top = checkout && asSeenFrom(dir, path.resolve(checkout));
  if (!top || leavesFolder(relativePath(top, dir))) return (file) => file;
  return (file) => relativePath(top, path.resolve(dir, file));
}
