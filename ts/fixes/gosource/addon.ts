import path from "node:path";
import { prebuiltDir } from "../../toolchain/index.ts";

export interface Addon {
  serve(request: string): string;
}

let loaded: Addon | null | undefined;

/** Nothing where no addon was built for this platform, where it cannot load, or under GOVET_DEFER_NO_ADDON. */
export function loadAddon(): Addon | undefined {
  if (!["", "0", "false"].includes(process.env.GOVET_DEFER_NO_ADDON ?? "")) return undefined;
  if (loaded === undefined) {
    const module = { exports: {} };
    try {
      process.dlopen(module, path.join(prebuiltDir, "gosource.node"));
      loaded = module.exports as Addon;
    } catch {
      loaded = null;
    }
  }
  return loaded ?? undefined;
}
