import { types } from 'node:util';

const MAX_MEMBERS = 2000;
const MAX_DEPTH = 16;
/** A rough size of one member, beside its text. */
const MEMBER_BYTES = 16;
const LEFT_OUT = '[Truncated]';

/** A copy of `values` that later changes do not reach, and about how much memory it holds. */
export function snapshot(values: unknown[]): { values: unknown[]; bytes: number } {
  const copies = new Map<object, unknown>();
  let members = 0;
  let bytes = 0;

  function copy(value: unknown, depth: number): unknown {
    members++;
    if (typeof value === 'string') bytes += value.length;
    if (typeof value !== 'object' || value === null || isLive(value)) return value;
    if (copies.has(value)) return copies.get(value);
    if (depth > MAX_DEPTH) return LEFT_OUT;
    if (types.isDate(value)) return new Date(value);
    if (value instanceof URL) return new URL(value.href);
    if (value instanceof URLSearchParams) return new URLSearchParams(value);
    if (Array.isArray(value))
      return fill(value, [] as unknown[], (to, item) => to.push(copy(item, depth + 1)));
    if (types.isSet(value))
      return fill(value, new Set(), (to, item) => to.add(copy(item, depth + 1)));
    if (types.isMap(value))
      return fill(value, new Map(), (to, [key, item]) => to.set(key, copy(item, depth + 1)));
    // The state of other built-in kinds cannot be copied member by member.
    if (!types.isNativeError(value) && Object.prototype.toString.call(value) !== '[object Object]')
      return value;
    return copyObject(value, depth);
  }

  function fill<Item, Target>(
    items: Iterable<Item>,
    target: Target,
    add: (target: Target, item: Item) => unknown,
  ): Target {
    copies.set(items, target);
    for (const item of items) {
      if (members > MAX_MEMBERS) {
        if (Array.isArray(target)) target.push(LEFT_OUT);
        break;
      }
      add(target, item);
    }
    return target;
  }

  function copyObject(source: object, depth: number): object {
    const isError = types.isNativeError(source);
    const prototype = Object.getPrototypeOf(source) as object | null;
    const target = Object.create(prototype) as object;
    const define = (key: PropertyKey, value: unknown, enumerable = false): unknown =>
      Object.defineProperty(target, key, { value, enumerable, writable: true, configurable: true });
    copies.set(source, target);
    for (const key of isError ? Object.getOwnPropertyNames(source) : Object.keys(source)) {
      if (members > MAX_MEMBERS) {
        define('…', LEFT_OUT, true);
        break;
      }
      const isShown = !isError || Object.prototype.propertyIsEnumerable.call(source, key);
      define(key, copy(Reflect.get(source, key), depth + 1), isShown);
    }
    // It may need private fields, which a copy lacks, so its result is taken now.
    const { toJSON } = source as { toJSON?: () => unknown };
    if (typeof toJSON === 'function' && !isError) {
      const json = copy(toJSON.call(source), depth + 1);
      define('toJSON', () => json);
    }
    return target;
  }

  return { values: values.map((value) => copy(value, 0)), bytes: bytes + members * MEMBER_BYTES };
}

/** A line only sums these up: bytes, a stream, a request, Koa's context. */
function isLive(value: object): boolean {
  const { emit, req } = value as { emit?: unknown; req?: { emit?: unknown } };
  return (
    ArrayBuffer.isView(value) ||
    typeof emit === 'function' ||
    ('app' in value && typeof req?.emit === 'function')
  );
}
