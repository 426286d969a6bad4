import { types } from 'node:util';
import { UNREADABLE } from '@koa-lantern/redact/internal';

/** Of one argument. Past it, no more objects are entered. */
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
    bytes += MEMBER_BYTES + (typeof value === 'string' ? value.length : 0);
    if (typeof value !== 'object' || value === null || isLive(value)) return value;
    if (copies.has(value)) return copies.get(value);
    if (types.isDate(value)) return new Date(value);
    if (depth > MAX_DEPTH || members > MAX_MEMBERS) return LEFT_OUT;
    const inner = (item: unknown): unknown => copy(item, depth + 1);
    if (Array.isArray(value))
      return fill(value, [] as unknown[], (to, item) => to.push(inner(item)));
    if (types.isSet(value)) return fill(value, new Set(), (to, item) => to.add(inner(item)));
    if (types.isMap(value))
      return fill(value, new Map(), (to, [key, item]) => to.set(key, inner(item)));
    const kind = Object.prototype.toString.call(value);
    if (/^\[object (?:URL|URLSearchParams|Headers)]$/.test(kind))
      return Reflect.construct(value.constructor, [value]) as unknown;
    // A Promise, a RegExp and their like have nothing that could be copied.
    const isOpaque =
      kind !== '[object Object]' && !types.isNativeError(value) && Object.keys(value).length === 0;
    return isOpaque ? value : copyObject(value, inner);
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

  function copyObject(source: object, inner: (item: unknown) => unknown): object {
    const isError = types.isNativeError(source);
    const target = Object.create(standInFor(source)) as object;
    const define = (key: PropertyKey, value: unknown, enumerable = false): unknown =>
      Object.defineProperty(target, key, { value, enumerable, writable: true, configurable: true });
    const attempt = (read: () => unknown): unknown => {
      try {
        return inner(read());
      } catch {
        return UNREADABLE;
      }
    };
    copies.set(source, target);
    // First, since a model's insides may use up all the room.
    const { toJSON } = source as { toJSON?: () => unknown };
    if (typeof toJSON === 'function' && !isError) {
      const json = attempt(() => toJSON.call(source));
      define('toJSON', () => json);
    }
    // Its plain members are kept even when the room is used up: one may say that another is secret.
    const keys = isError ? Object.getOwnPropertyNames(source) : Object.keys(source);
    for (const key of keys.slice(0, MAX_MEMBERS)) {
      if (key === 'toJSON' && Object.hasOwn(target, key)) continue;
      const isShown = !isError || Object.prototype.propertyIsEnumerable.call(source, key);
      define(
        key,
        attempt(() => Reflect.get(source, key)),
        isShown,
      );
    }
    if (keys.length > MAX_MEMBERS) define('…', LEFT_OUT, true);
    return target;
  }

  const copied = values.map((value) => ((members = 0), copy(value, 0)));
  return { values: copied, bytes };
}

/** The prototype for a copy. A class's getters and methods may need private fields, which only the original has. */
function standInFor(source: object): object | null {
  const prototype = Object.getPrototypeOf(source) as object | null;
  if (prototype === null || Object.getPrototypeOf(prototype) === null) return prototype;
  return new Proxy(Object.create(prototype) as object, {
    get(_target, key): unknown {
      const member: unknown = Reflect.get(source, key);
      return typeof member === 'function' && key !== 'constructor' ? member.bind(source) : member;
    },
  });
}

/** A line only sums these up: bytes, a stream, a request, Koa's context. */
function isLive(value: object): boolean {
  const isStream = (each: unknown): boolean =>
    typeof (each as { pipe?: unknown } | undefined)?.pipe === 'function';
  return (
    ArrayBuffer.isView(value) ||
    isStream(value) ||
    ('app' in value && 'req' in value && isStream(value.req))
  );
}
