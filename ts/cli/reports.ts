// The files of --report.
import fs from "node:fs";
import path from "node:path";
import { pipeline } from "node:stream/promises";
import { describeSystemError } from "../core/error.ts";
import type { Report } from "../core/model.ts";
import { sourcesIn } from "../core/source-text.ts";
import { FORMATS, type FormatName } from "../report/index.ts";
import { complain } from "./output.ts";

export interface ReportFile {
  format: FormatName;
  file: string;
}

/** Resolves to whether all were written. One that cannot be written does not cost the others. */
export async function writeReports(reports: ReportFile[], report: Report, dir: string): Promise<boolean> {
  const context = { dir, sources: sourcesIn(dir), color: false, columns: Infinity };
  let complete = true;
  for (const { format, file } of reports) {
    const formatter = await FORMATS[format].load();
    try {
      fs.mkdirSync(path.dirname(file), { recursive: true });
      await pipeline(formatter(report, context), fs.createWriteStream(file));
    } catch (error) {
      complain({ message: `cannot write the ${format} report to ${file}: ${describeSystemError(error)}` });
      complete = false;
    }
  }
  return complete;
}
