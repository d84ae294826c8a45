import assert from "node:assert/strict";
import path from "node:path";
import { test } from "node:test";
import { readTextFile } from "../../ts/config/text-file.ts";
import { makeFolder } from "../support/project.mjs";

const KIND = { what: "template", code: "INVALID_TEMPLATE", maxBytes: 100 };
const TEXT = "{größe\n日本語 🙂\n";
const read = (content) => readTextFile(path.join(makeFolder({ f: content }), "f"), KIND);
const utf16 = (text) => Buffer.from(text, "utf16le");

for (const [name, content] of Object.entries({
  "UTF-8": TEXT,
  "UTF-8 with a mark": `\uFEFF${TEXT}`,
  CRLF: TEXT.replaceAll("\n", "\r\n"),
  CR: TEXT.replaceAll("\n", "\r"),
  "UTF-16LE": utf16(`\uFEFF${TEXT}`),
  "UTF-16BE": utf16(`\uFEFF${TEXT}`).swap16(),
  "UTF-16LE without a mark": utf16(TEXT),
  "UTF-16BE without a mark": utf16(TEXT).swap16(),
})) {
  test(`reads ${name}`, async () => assert.equal(await read(content), TEXT));
}

test("names the line of a legacy code page's first character", async () => {
  await assert.rejects(read(Buffer.from("a\nb\ngröße", "latin1")), { code: KIND.code, message: /f:3: .*UTF-8/ });
});

test("takes a file of the limit's size, and refuses one byte more", async () => {
  assert.equal((await read("x".repeat(100))).length, 100);
  await assert.rejects(read("x".repeat(101)), { code: KIND.code, message: /limit of 100 bytes/ });
});

test("says why a file cannot be read", async () => {
  const dir = makeFolder();
  await assert.rejects(readTextFile(path.join(dir, "none"), KIND), /cannot read the template .*none: no such file/);
  await assert.rejects(readTextFile(dir, KIND), /it is a folder/);
});
