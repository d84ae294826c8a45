import { isUtf8 } from "node:buffer";
import { open } from "node:fs/promises";
import { describeSystemError, type ErrorCode, GovetDeferError } from "../core/error.ts";

export interface TextFileKind {
  /** How messages name the file: "template", "baseline". */
  what: string;
  code: ErrorCode;
  maxBytes: number;
}

/** Reads a file as an editor or a shell on any system may have saved it. The result has no mark, and LF line ends. */
export async function readTextFile(path: string, kind: TextFileKind): Promise<string> {
  const bytes = await readBounded(path, kind);
  const text = decode(bytes)
    .replace(/^\uFEFF+/, "")
    .replace(/\r+\n|\r/g, "\n");

  const damaged = text.includes("\0") || (!isUtf8(bytes) && text.includes("\uFFFD"));
  if (damaged) {
    const line = text.split("\n").findIndex((each) => each.includes("\0") || each.includes("\uFFFD")) + 1;
    throw new GovetDeferError(
      kind.code,
      `${path}:${line}: the ${kind.what} is neither UTF-8 nor UTF-16 text. Save it as UTF-8.`,
    );
  }
  return text;
}

async function readBounded(path: string, { what, code, maxBytes }: TextFileKind): Promise<Buffer> {
  let bytes: Buffer | undefined;
  try {
    const file = await open(path);
    try {
      // A pipe or a device has no size, so the read is bounded too.
      const stats = await file.stat();
      if (!stats.isFile() || stats.size <= maxBytes) {
        bytes = Buffer.concat(await file.createReadStream({ end: maxBytes, autoClose: false }).toArray());
      }
    } finally {
      await file.close();
    }
  } catch (cause) {
    throw new GovetDeferError(code, `cannot read the ${what} ${path}: ${describeSystemError(cause)}`, { cause });
  }
  if (bytes === undefined || bytes.length > maxBytes) {
    const limit = maxBytes >= 2 ** 20 ? `${maxBytes / 2 ** 20} MiB` : `${maxBytes} bytes`;
    throw new GovetDeferError(code, `${path}: the ${what} is larger than the limit of ${limit}. Is it the right file?`);
  }
  return bytes;
}

function decode(bytes: Buffer): string {
  // Without a mark, UTF-16 shows in the zero byte of the first character, which is ASCII in all of our formats.
  const [first, second] = bytes;
  const littleEndian = (first === 0xff && second === 0xfe) || (first !== 0 && second === 0);
  const bigEndian = (first === 0xfe && second === 0xff) || (first === 0 && second !== 0);
  if (!littleEndian && !bigEndian) return bytes.toString("utf8");

  const units = Buffer.from(bytes.subarray(0, bytes.length & ~1));
  const cutShort = units.length < bytes.length ? "\0" : "";
  return (bigEndian ? units.swap16() : units).toString("utf16le") + cutShort;
}
