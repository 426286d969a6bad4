import { lanternError } from '@koa-lantern/shared';

const MAX_DEPTH = 64;

/**
 * The JSON text of `value`, or `null` for `undefined`. Refuses what would come back as something
 * else, such as a Date as text or NaN as `null`.
 */
export function strictJson(name: string, value: unknown, maxBytes: number): string | null {
  if (value === undefined) return null;
  // Each value takes a byte at least, so a huge input is refused before all of it is read.
  let room = maxBytes;

  function check(each: unknown, path: string, depth: number): void {
    room -= typeof each === 'string' ? each.length : 1;
    if (room < 0) throw tooLarge(name, maxBytes);
    if (each === null || typeof each === 'string' || typeof each === 'boolean') return;
    if (typeof each === 'number' && Number.isFinite(each)) return;
    if (depth === MAX_DEPTH) throw notJson(name, `has a cycle, or more than ${MAX_DEPTH} levels`);
    if (Array.isArray(each)) {
      for (let at = 0; at < each.length; at++) check(each[at], `${path}[${at}]`, depth + 1);
    } else if (isPlain(each)) {
      for (const [key, item] of Object.entries(each)) {
        if (item !== undefined)
          check(item, `${path}.${/^\w{1,64}$/.test(key) ? key : '…'}`, depth + 1);
      }
    } else {
      throw notJson(path, `is ${kindOf(each)}`);
    }
  }

  check(value, name, 0);
  const text = JSON.stringify(value);
  if (Buffer.byteLength(text) > maxBytes) throw tooLarge(name, maxBytes);
  return text;
}

function isPlain(value: unknown): value is object {
  return (
    typeof value === 'object' && [Object.prototype, null].includes(Object.getPrototypeOf(value))
  );
}

function kindOf(value: unknown): string {
  if (value === undefined || typeof value === 'number') return String(value);
  return `of the type ${typeof value === 'object' ? value?.constructor?.name : typeof value}`;
}

function notJson(path: string, fault: string): Error {
  const message = `enqueue: ${path} ${fault}. A job takes only what JSON keeps as it is.`;
  return lanternError('LANTERN_INVALID_PAYLOAD', message);
}

function tooLarge(name: string, maxBytes: number): Error {
  const message =
    `enqueue: ${name} takes more than ${maxBytes} bytes as JSON. Store the data and pass its id, ` +
    'or raise "maxPayloadBytes".';
  return lanternError('LANTERN_PAYLOAD_TOO_LARGE', message);
}
