// Text from bytes: in the encoding that they mark or the caller names, else in UTF-8, else in a detected code page.
import chardet from "chardet";
import { InputError } from "../input-error.ts";
import { wrongValue } from "../sparse/checks.ts";
import { quote } from "./syntax-error.ts";

const WESTERN: string = "windows-1252";
/** What Western European text lacks: other signs than these, or three accented letters in a row. */
const NOT_WESTERN: RegExp = /[^\0-\x7fÀ-ÏÑ-ÖØ-Üß-ïñ-öø-üÿŒœŠšŽž\xa0€£¥¢‘’“”„«»–—…•·´°ºª§©®™±²µ½]|[À-ÿ]{3}/;
/** The detector names an ISO page unless a byte rules it out, but files are saved in its Windows relative. */
const WINDOWS_PAGES: Readonly<Record<string, string>> = {
  "ISO-8859-2": "windows-1250",
  "ISO-8859-7": "windows-1253",
  "ISO-8859-8": "windows-1255",
};
const SAMPLE_BYTES: number = 4096;

export function checkEncoding(encoding: string | undefined): void {
  if (encoding === undefined) return;
  if (typeof encoding !== "string") throw wrongValue("encoding", "a string", encoding);
  if (decodeAs(encoding, new Uint8Array()) === "") return;
  throw new InputError(`encoding must name one, such as "shift_jis" or "windows-1251", but is ${quote(encoding)}`);
}

export function decodeBytes(bytes: Uint8Array, named: string | undefined): string {
  const hasUtf8Mark = bytes[0] === 0xef && bytes[1] === 0xbb && bytes[2] === 0xbf;
  const utf16 = utf16Of(bytes);
  const encoding = utf16 ?? (hasUtf8Mark ? undefined : named);
  const text = decodeAs(encoding ?? "utf-8", bytes);
  if (text !== undefined) return text;
  if (utf16) throw new InputError("the UTF-16 text is truncated or corrupt");
  if (encoding) throw new InputError(`the text is not in ${encoding}; name another encoding, or none`);
  return decodeCodePage(hasUtf8Mark ? bytes.subarray(3) : bytes);
}

/** UTF-16 shows by its byte-order mark, or else by the zero half of a first character in ASCII. */
function utf16Of([first, second]: Uint8Array): string | undefined {
  if ((first === 0xff && second === 0xfe) || (first > 0 && second === 0)) return "utf-16le";
  if ((first === 0xfe && second === 0xff) || (first === 0 && second > 0)) return "utf-16be";
  return undefined;
}

/** Undefined if the platform lacks the encoding, or the bytes are not valid in it. */
function decodeAs(encoding: string, bytes: Uint8Array): string | undefined {
  try {
    const decoder = new TextDecoder(encoding, { fatal: true });
    // Unless it streams, Node 20 reads windows-1252 as ISO 8859-1, which has no euro sign.
    return decoder.decode(bytes, { stream: decoder.encoding === WESTERN }) + decoder.decode();
  } catch {
    return undefined;
  }
}

/** A few accents cannot tell the Latin code pages apart, so text that makes sense as Western is taken as such. */
function decodeCodePage(bytes: Uint8Array): string {
  const western = decodeAs(WESTERN, bytes) as string;
  if (!NOT_WESTERN.test(western)) return western;
  for (const { name, confidence } of chardet.analyse(sampleWords(bytes, western))) {
    const text = confidence > 0 && !name.startsWith("UTF") && decodeAs(name, bytes);
    if (text) return (name in WINDOWS_PAGES && decodeAs(WINDOWS_PAGES[name], bytes)) || text;
  }
  return western;
}

/** The words that are not ASCII, repeated: the detector expects prose, and a file of numbers has only a few names. */
function sampleWords(bytes: Uint8Array, western: string): Uint8Array {
  const sample: number[] = [];
  // `western` has one character for each byte.
  for (const { index, 0: word } of western.matchAll(/[@-\uffff]{1,256}/g)) {
    if (/[^@-~]/.test(word) && sample.push(...bytes.subarray(index, index + word.length), 0x20) > SAMPLE_BYTES) break;
  }
  return Uint8Array.from({ length: SAMPLE_BYTES }, (_, at) => sample[at % sample.length]);
}
