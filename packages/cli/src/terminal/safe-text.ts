import { shorten } from './format.js';

// Controls (C0, DEL, C1), line separators, lone surrogates, and what reorders or hides text.
const UNSAFE =
  /[\p{Cc}\p{Cs}\p{Bidi_Control}\u200b\u2028\u2029\u2060-\u2064\ufeff\u{e0000}-\u{e007f}]/gu;
const NOT_PLAIN = /[^ -~]/;
const SHORT: Record<string, string> = { '\n': '\\n', '\r': '\\r', '\t': '\\t' };

/** Makes logged text one line that a terminal shows and does not obey. The escapes are JSON's. */
export function safeText(text: string): string {
  return NOT_PLAIN.test(text) ? text.replace(UNSAFE, escape) : text;
}

/** As `safeText`, and cut to fit a row. */
export function brief(text: string, length = 300): string {
  return safeText(shorten(text, length));
}

/** As `safeText`, for JSON, which keeps its value: outside strings these can only be spaces. */
export function safeJson(json: string): string {
  return safeText(json.replace(/[\t\r\n]/g, ' '));
}

function escape(found: string): string {
  return (
    SHORT[found] ??
    found.replace(/[^]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, '0')}`)
  );
}
