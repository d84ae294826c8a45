import { median, type Sample } from "./measure.ts";
import { SCENARIOS, type Timings } from "./scenarios.ts";

export function table(timings: Timings): string {
  const [first] = timings.values();
  const header = ["tool", ...SCENARIOS];
  const rows = [...timings].map(([name, samples]) => [
    name,
    ...SCENARIOS.map((scenario) => cell(samples[scenario], first?.[scenario] ?? [])),
  ]);
  return markdownTable(header, rows);
}

/** Aligned, so that it also reads on a terminal. */
export function markdownTable(header: string[], rows: string[][]): string {
  const widths = header.map((_, i) => Math.max(...[header, ...rows].map((row) => row[i]?.length ?? 0)));
  return [header, widths.map((width) => "-".repeat(width)), ...rows]
    .map((row) => `| ${row.map((text, i) => text.padEnd(widths[i] ?? 0)).join(" | ")} |`)
    .join("\n");
}

function cell(samples: Sample[], reference: Sample[]): string {
  const time = (each: Sample[]) => median(each.map(({ seconds }) => seconds));
  const peak = Math.max(...samples.map(({ bytes }) => bytes));
  const ratio = samples === reference ? "" : ` (${Number((time(samples) / time(reference)).toPrecision(3))}×)`;
  return `${time(samples).toPrecision(3)} s${ratio}${peak > 0 ? `, ${Math.round(peak / 2 ** 20)} MiB` : ""}`;
}
