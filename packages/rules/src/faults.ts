/** A fault in how validation is set up, as opposed to one in the value. It has a stable `code`. */
export function setupError(
  code: `LANTERN_${string}`,
  message: string,
  options?: ErrorOptions,
): Error & { code: string } {
  return Object.assign(new TypeError(message, options), { code });
}
