import fs from "node:fs";
import path from "node:path";
import { enclosingModule } from "../toolchain/module-context.ts";

/** A folder under two names: as the user reaches it, and as Go is to see it. */
export interface Place {
  reached: string;
  dir: string;
  module?: string;
}

export function isInside(file: string, folder: string): boolean {
  return file === folder || file.startsWith(folder.endsWith(path.sep) ? folder : folder + path.sep);
}

/** Resolves the symlinks of an existing folder, but for one that leads from a module to a folder that is in none. */
export function locate(reached: string): Place {
  const dir = fs.realpathSync.native(reached);
  const module = enclosingModule(dir);
  const outer = module === undefined ? enclosingModule(reached) : undefined;
  if (outer === undefined) return { reached, dir, module };
  const realOuter = fs.realpathSync.native(outer);
  return { reached, dir: path.join(realOuter, path.relative(outer, reached)), module: realOuter };
}

/** The name under which Go knows a file in an existing folder. */
export function pathForGo(file: string): string {
  return path.join(locate(path.dirname(file)).dir, path.basename(file));
}

/** Returns a function that turns a path of Go's into the one by which the user reaches it. */
export function pathsAsReached(base: string, targets: Place[]): (file: string) => string {
  const home = locate(base);
  const isDirect = (place: Place) => path.relative(home.reached, place.reached) === path.relative(home.dir, place.dir);
  // A folder that is named both directly and through a symlink keeps its own name.
  const places = [...targets.filter(isDirect), ...targets.filter((place) => !isDirect(place)), widen(home)];
  if (places.every((place) => place.reached === place.dir)) return (file) => file;
  return (file) => {
    const place = places.find(({ dir }) => isInside(file, dir));
    return place ? path.join(place.reached, path.relative(place.dir, file)) : file;
  };
}

/** Goes up to the symlink that makes the two names differ. */
function widen(place: Place): Place {
  const parent = { reached: path.dirname(place.reached), dir: path.dirname(place.dir) };
  const sameAbove = parent.reached !== place.reached && fs.realpathSync.native(parent.reached) === parent.dir;
  return sameAbove ? widen(parent) : place;
}
