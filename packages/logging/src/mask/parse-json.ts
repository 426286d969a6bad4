import { parseJson } from '@koa-lantern/shared';

const STRING_OR_NUMBER = /"[^"\\]*(?:\\.[^"\\]*)*"|[\d.eE+-]+/g;
const STRING_OR_MARK = /"[^"\\]*(?:\\.[^"\\]*)*(")?|[{}[\],]/g;

/** A whole number that is too long for a double becomes text. */
export function parseKeepingDigits(text: string): unknown {
  const quoted = (token: string): string =>
    /^-?\d+$/.test(token) && !Number.isSafeInteger(Number(token)) ? `"${token}"` : token;
  return parseJson(
    /[:,[\s]-?\d{16}|^-?\d{16}/.test(text) ? text.replace(STRING_OR_NUMBER, quoted) : text,
  );
}

/** As much as can be read of JSON that was cut off. */
export function parseStart(text: string): unknown {
  const closers: string[] = [];
  let atComma: [end: number, depth: number] | undefined;
  let open = '';
  for (const { 0: token, 1: quote, index } of text.matchAll(STRING_OR_MARK)) {
    if (token === '{' || token === '[') closers.push(token === '{' ? '}' : ']');
    else if (token === '}' || token === ']') closers.pop();
    else if (token === ',') atComma = [index, closers.length];
    else if (quote === undefined) open = '"';
    // What was open at the last comma is closed already.
    if (atComma && closers.length < atComma[1]) atComma = [index + 1, closers.length];
  }
  const close = (depth: number): string => closers.slice(0, depth).reverse().join('');
  const closing = open + close(closers.length);
  const whole = parseJson((open ? text.replace(/\\(?:u\w{0,3})?$/, '') : text) + closing);
  return whole ?? (atComma && parseJson(text.slice(0, atComma[0]) + close(atComma[1])));
}
