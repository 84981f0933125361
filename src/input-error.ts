/** Malformed, non-convex or oversized input. The message names the field and the index or line. */
export class InputError extends Error {
  override readonly name: string = "InputError";
}
