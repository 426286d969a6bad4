// eslint-disable-next-line no-control-regex
const NEEDS_ESCAPE = /["\\\0-\x1f\ud800-\udfff]/;

/** The same as `JSON.stringify`, which for a short text takes longer to start than to work. */
export function jsonString(text: string): string {
  return NEEDS_ESCAPE.test(text) ? JSON.stringify(text) : `"${text}"`;
}

/** What stands between the quotes. */
export function jsonEscaped(text: string): string {
  return NEEDS_ESCAPE.test(text) ? JSON.stringify(text).slice(1, -1) : text;
}

/** `JSON.stringify` for a value that is often a text. */
export function toJson(value: unknown): string {
  return typeof value === 'string' ? jsonString(value) : JSON.stringify(value);
}
