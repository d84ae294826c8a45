export const PRESETS = ["closure", "deferror", "wrap", "errorfmt"] as const;

export type PresetName = (typeof PRESETS)[number];

export const DEFAULT_PRESET: PresetName = "closure";

export type TemplateSource = { file: string } | { preset: PresetName };
