import type { Formatter } from "./format.ts";

interface Format {
  load(): Promise<Formatter>;
  /** Whether it shows fixes, which take time to work out. */
  showsFixes: boolean;
}

export const FORMATS = {
  pretty: { load: async () => (await import("./pretty.ts")).pretty, showsFixes: true },
  text: { load: async () => (await import("./text.ts")).text, showsFixes: false },
  json: { load: async () => (await import("./json.ts")).json, showsFixes: true },
  sarif: { load: async () => (await import("./sarif.ts")).sarif, showsFixes: true },
  github: { load: async () => (await import("./github.ts")).github, showsFixes: false },
  checkstyle: { load: async () => (await import("./checkstyle.ts")).checkstyle, showsFixes: false },
  gitlab: { load: async () => (await import("./gitlab.ts")).gitlab, showsFixes: false },
  junit: { load: async () => (await import("./junit.ts")).junit, showsFixes: false },
} satisfies Record<string, Format>;

export type FormatName = keyof typeof FORMATS;
