// Which problems reach a worker unchanged, and at no more than their own size, with no copy made first.

function isPlainRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && Object.getPrototypeOf(value) === Object.prototype;
}

/** A view of part of a buffer would take the whole buffer along. */
function isPostableLeaf(value: unknown): boolean {
  if (ArrayBuffer.isView(value)) return value.byteLength === value.buffer.byteLength;
  if (Array.isArray(value)) return value.every((entry) => typeof entry === "string");
  return value === undefined || typeof value === "number" || typeof value === "string";
}

function isRecordOf(value: unknown, isMember: (member: unknown) => boolean): boolean {
  return isPlainRecord(value) && Object.values(value).every(isMember);
}

export function isPostable(problem: unknown): boolean {
  return isRecordOf(problem, (field) => isPostableLeaf(field) || isRecordOf(field, isPostableLeaf));
}
