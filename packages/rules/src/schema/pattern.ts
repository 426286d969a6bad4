/** These escapes mean something else without the `u` flag. */
const NEEDS_UNICODE = /\\[pPu]\{/;

/** Many schemas have needless escapes such as `\_`, which only the `u` flag refuses. */
export function compilePattern(source: string): RegExp {
  try {
    return new RegExp(source, 'u');
  } catch (error) {
    if (NEEDS_UNICODE.test(source)) throw error;
    return new RegExp(source);
  }
}
