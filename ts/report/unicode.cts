// The Unicode tables are slow to load, and most code is ASCII. This file is CommonJS so that it can load them on demand.

let segmenter: Intl.Segmenter | undefined;

function graphemesOf(text: string): string[] {
  segmenter ??= new Intl.Segmenter();
  return Array.from(segmenter.segment(text), ({ segment }) => segment);
}

function stringWidth(text: string): number {
  const library: { default(text: string): number } = module.require("string-width");
  return library.default(text);
}

export = { graphemesOf, stringWidth };
