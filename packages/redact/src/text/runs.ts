/** A set of ASCII characters, as a table by their codes. */
export function tableOf(char: RegExp): Uint8Array {
  return Uint8Array.from({ length: 128 }, (_, code) =>
    Number(char.test(String.fromCharCode(code))),
  );
}

/**
 * Where the first `length` characters in a row of `table` start, or -1. It looks from the far end
 * of each place where they could stand, and so skips most of an ordinary text.
 */
export function startOfRun(text: string, table: Uint8Array, length: number): number {
  let start = 0;
  let known = 0;
  while (start + length <= text.length) {
    let at = start + length - 1;
    for (; at >= known; at--) {
      const code = text.charCodeAt(at);
      if (code > 127 || table[code] === 0) break;
    }
    if (at < known) return start;
    known = start + length;
    start = at + 1;
  }
  return -1;
}
