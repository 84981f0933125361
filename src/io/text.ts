import { bufferSourceToUint8Array } from "typed-array-utils";
import { InputError } from "../input-error.ts";
import { checkEncoding, decodeBytes } from "./encoding.ts";
import { checkFileSize } from "./file-limits.ts";
import { gunzip, isGzip } from "./gzip.ts";

/** The content of a file: text, or bytes in UTF-8, UTF-16 or a legacy code page, gzipped or not. */
export type FileContent = string | ArrayBuffer | ArrayBufferView;

/** The text of a file, without byte-order mark and with every line ended by "\n" alone. */
export function decodeText(content: FileContent, encoding?: string): string {
  checkEncoding(encoding);
  const text = typeof content === "string" ? content : decodeBytes(unpack(toBytes(content)), encoding);
  checkFileSize(text.length);
  if (text.includes("\0")) {
    throw new InputError("the file holds binary data; expected text, or its gzip as bytes");
  }
  return withLineFeeds(text.replace(/^\uFEFF+/, ""));
}

/**
 * Composes accents, so that names that look the same are the same.
 * Normalizing is quadratic in a run of combining marks, and no real name has a long one.
 */
export function withComposedAccents(text: string): string {
  const isComposed = !/[\u0300-\uffff]/.test(text);
  return isComposed || /\p{M}{32}/u.test(text) ? text : text.normalize();
}

function toBytes(content: ArrayBuffer | ArrayBufferView): Uint8Array {
  if (ArrayBuffer.isView(content)) return bufferSourceToUint8Array(content as BufferSource);
  // `instanceof` would miss a buffer from another realm, such as a frame or a test sandbox.
  if (Object.prototype.toString.call(content) === "[object ArrayBuffer]") return new Uint8Array(content);
  throw new InputError("the content of a file must be a string, a Uint8Array or an ArrayBuffer");
}

function unpack(stored: Uint8Array): Uint8Array {
  checkFileSize(stored.length);
  const bytes = isGzip(stored) ? gunzip(stored) : stored;
  refuseContainers(bytes);
  return bytes;
}

/** Workbooks are zip archives that name their parts near the start, or else, before 2007, compound files. */
function refuseContainers(bytes: Uint8Array): void {
  const start = String.fromCharCode(...bytes.subarray(0, 4096));
  const isZip = start.startsWith("PK\x03\x04");
  if (isZip ? /xl\/|\[Content_Types\]|opendocument\.spreadsheet/.test(start) : start.startsWith("\xd0\xcf\x11\xe0")) {
    throw new InputError("this is a spreadsheet workbook, such as Excel's; save its sheet as CSV, and give that file");
  }
  if (isZip) throw new InputError("the file holds binary data, a zip archive; unpack it, and give the file inside");
}

/** Works in blocks, because one replacement keeps a record of every match and could exhaust the heap. */
function withLineFeeds(text: string): string {
  if (!text.includes("\r")) return text;
  const blocks: string[] = [];
  for (let start = 0, end = 0; start < text.length; start = end) {
    end = start + (1 << 20);
    if (text[end] === "\n") end++;
    blocks.push(text.slice(start, end).split(/\r\n?/).join("\n"));
  }
  return blocks.join("");
}
