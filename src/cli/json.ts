/** JSON with typed arrays as arrays. Infinities and NaN become strings, where `JSON.stringify` would write null. */
export function formatJson(value: unknown, indent?: number): string {
  return JSON.stringify(value, plainValue, indent);
}

function plainValue(_key: string, value: unknown): unknown {
  if (typeof value === "number") return Number.isFinite(value) ? value : String(value);
  return ArrayBuffer.isView(value) ? Array.from(value as Float64Array) : value;
}
