// Bytes as ASCII text that gzips as well as they do, where hexadecimal adds a seventh and base 64 a third. The text lists
// the 256 values, commonest first, and then each byte's place in that list. A number is one character for its remainder
// by BASE, after a CARRY for each multiple of that.
const FIRST: number = 40;
const BASE: number = 86;
const CARRY: number = 33;
const VALUES: number = 256;

export function inlineBytes(bytes: Uint8Array): string {
  const counts = new Int32Array(VALUES);
  for (const byte of bytes) counts[byte]++;
  const order = [...counts.keys()].sort((first, second) => counts[second] - counts[first]);
  const spell = (value: number): string =>
    String.fromCharCode(CARRY).repeat(value / BASE) + String.fromCharCode(FIRST + (value % BASE));
  return [...order, ...Array.from(bytes, (byte) => order.indexOf(byte))].map(spell).join("");
}

export function bytesOf(text: string): Uint8Array<ArrayBuffer> {
  const bytes = new TextEncoder().encode(text);
  let count = 0;
  for (let at = 0, end = bytes.length, value = -FIRST; at < end; at++) {
    if (bytes[at] === CARRY) value += BASE;
    else {
      value += bytes[at];
      bytes[count] = count++ < VALUES ? value : bytes[value];
      value = -FIRST;
    }
  }
  return bytes.subarray(VALUES, count);
}
