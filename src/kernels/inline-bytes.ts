// Bytes as ASCII text that gzips nearly as well as they do, where hexadecimal adds a seventh and base 64 a third.
// A byte is one character for its remainder by BASE, after a CARRY for each multiple of that.
const FIRST: number = 40;
const BASE: number = 86;
const CARRY: number = 33;

export function inlineBytes(bytes: Uint8Array): string {
  const spell = (byte: number): string =>
    String.fromCharCode(CARRY).repeat(byte / BASE) + String.fromCharCode(FIRST + (byte % BASE));
  return Array.from(bytes, spell).join("");
}

export function bytesOf(text: string): Uint8Array<ArrayBuffer> {
  const bytes = new TextEncoder().encode(text);
  let count = 0;
  for (let at = 0, end = bytes.length, shift = -FIRST; at < end; at++) {
    const code = bytes[at];
    if (code === CARRY) shift += BASE;
    else {
      bytes[count++] = code + shift;
      shift = -FIRST;
    }
  }
  return bytes.subarray(0, count);
}
