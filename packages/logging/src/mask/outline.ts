import { types } from 'node:util';
import type { Redactor } from '@koa-lantern/redact';

/** How much is shown: characters of a text, items at each end of a list, fields and levels. */
interface Room {
  text: number;
  items: number;
  fields: number;
  depth: number;
  /** At the top. Default: all. */
  topFields?: number;
}

/** Tried in turn, until the outline fits. */
const ROOMS: readonly Room[] = [
  { text: 1024, items: 6, fields: 200, depth: 16 },
  { text: 256, items: 2, fields: 100, depth: 12 },
  { text: 128, items: 1, fields: 50, depth: 8 },
  { text: 64, items: 1, fields: 20, depth: 4 },
  { text: 32, items: 1, fields: 20, depth: 2 },
  { text: 16, items: 0, fields: 0, depth: 1 },
  ...[1000, 250, 60, 15, 3, 0].map((topFields) => ({
    text: 16,
    items: 0,
    fields: 0,
    depth: 1,
    topFields,
  })),
];
const LONGEST_KEY = 128;

/**
 * `body` as masked JSON of at most `limit` bytes, with its long texts and lists shortened. Gives
 * `undefined` if not even the least of it fits.
 */
export function outlineOf(
  body: object,
  limit: number,
  redactor: Redactor,
  path: string,
): string | undefined {
  // These two take time in step with an object's size, so no object is asked twice.
  const jsonsOf = remembering(() => new Map<string, unknown>());
  const keysOf = remembering(Object.keys);

  function jsonOf(value: object, key: string): unknown {
    const known = jsonsOf(value);
    if (!known.has(key)) known.set(key, (value as { toJSON(key: string): unknown }).toJSON(key));
    return known.get(key);
  }

  /** At an even place, and not after a flag, so that no value is shown without its secret name. */
  function startOfTail(list: unknown[], length: number): number {
    const start = Math.max(0, (list.length - length) & ~1);
    const before = list[start - 1];
    const isName =
      typeof before === 'string' &&
      (before.startsWith('-') || redactor.isSecret(before.slice(0, LONGEST_KEY)));
    return isName ? start + 1 : start;
  }

  function write(room: Room): string | undefined {
    let json = '';

    function shortened(text: string, length: number): string {
      const mark = `…[${text.length} characters]`;
      if (text.length <= length + mark.length) return JSON.stringify(text);
      // Only a redactor that knows of the cut can tell the start of a secret.
      const start = text.slice(0, length).replace(/[\ud800-\udbff]$/, '');
      return JSON.stringify(redactor.text(start, undefined, { truncated: true, path }) + mark);
    }

    function writeValue(given: unknown, depth: number, key: string): void {
      const hasJson = typeof (given as { toJSON?: unknown } | null)?.toJSON === 'function';
      if (ArrayBuffer.isView(given)) return void (json += `"[${given.byteLength} bytes]"`);
      let value = hasJson && typeof given === 'object' ? jsonOf(given!, key) : given;
      if (types.isBoxedPrimitive(value)) value = (value as object).valueOf();
      if (typeof value === 'string') json += shortened(value, room.text);
      else if (typeof value === 'bigint') json += String(value);
      else if (typeof value !== 'object' || value === null) json += JSON.stringify(value) ?? 'null';
      else if (Array.isArray(value)) writeList(value, depth);
      else writeObject(value, depth);
    }

    function writeList(list: unknown[], depth: number): void {
      const ends = depth < room.depth ? room.items : 0;
      const tail = ends === 0 ? list.length : startOfTail(list, ends);
      json += '[';
      for (let at = 0; at < list.length && json.length <= limit; at++) {
        if (at > 0) json += ',';
        if (at === ends && tail - at > (ends === 0 ? 0 : 1)) {
          json += `"…[${tail - at} of ${list.length} items left out]"`;
          at = tail - 1;
        } else {
          writeValue(list[at], depth + 1, String(at));
        }
      }
      json += ']';
    }

    function writeObject(object: object, depth: number): void {
      const keys = keysOf(object);
      const most =
        depth === 0 ? (room.topFields ?? Infinity) : depth < room.depth ? room.fields : 0;
      let separator = '';
      json += '{';
      for (let at = 0; at < Math.min(keys.length, most) && json.length <= limit; at++) {
        const value: unknown = Reflect.get(object, keys[at]!);
        if (['undefined', 'function', 'symbol'].includes(typeof value)) continue;
        json += `${separator}${shortened(keys[at]!, LONGEST_KEY)}:`;
        // What was cut from its name may say that it is secret.
        writeValue(keys[at]!.length > LONGEST_KEY ? '…' : value, depth + 1, keys[at]!);
        separator = ',';
      }
      if (keys.length > most)
        json += `${separator}"…":"[${keys.length - most} of ${keys.length} fields left out]"`;
      json += '}';
    }

    writeValue(body, 0, '');
    return json.length <= limit ? json : undefined;
  }

  for (const room of ROOMS) {
    const json = write(room);
    const masked = json && redactor.text(json, 'application/json', { path });
    if (masked && Buffer.byteLength(masked) <= limit) return masked;
  }
  return undefined;
}

function remembering<Result>(work: (value: object) => Result): (value: object) => Result {
  const known = new Map<object, Result>();
  return (value) => (known.has(value) ? known : known.set(value, work(value))).get(value)!;
}
