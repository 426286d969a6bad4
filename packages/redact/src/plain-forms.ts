import { types } from 'node:util';

export const UNREADABLE = '[UNREADABLE]';

const PAIR_LISTS: unknown[] = ['Headers', 'FormData', 'URLSearchParams'];

type Fields = Record<string, unknown>;

export function isError(value: unknown): value is Error {
  return value instanceof Error || types.isNativeError(value);
}

export function read(source: object, key: string): unknown {
  try {
    return (source as Fields)[key];
  } catch {
    return UNREADABLE;
  }
}

/** An error's fields, in the shape that pino's own serializer gives them. */
export function errorFields(error: Error): Fields {
  const fields: Fields = Object.create(null) as Fields;
  fields.type = typeName(error);
  for (const key of ['message', 'stack', 'cause']) fields[key] = read(error, key);
  if (error instanceof AggregateError) fields.aggregateErrors = error.errors;
  for (const key in error) {
    // A body parser attaches all of its input, also on routes whose bodies must not be logged.
    if (!(key === 'body' && error instanceof SyntaxError)) fields[key] ??= read(error, key);
  }
  return fields;
}

/**
 * What to log in place of an object whose own properties say nothing, or say far too much.
 * Returns the object itself if its properties will do.
 */
export function plainForm(value: object): unknown {
  const fields = value as Fields;
  if (ArrayBuffer.isView(value) || types.isAnyArrayBuffer(value)) {
    return `[${typeName(value)} ${value.byteLength} bytes]`;
  }
  if (typeof fields.toJSON === 'function') return fields.toJSON();
  if (types.isBoxedPrimitive(value)) return value.valueOf();
  if (value instanceof RegExp) return String(value);
  if (value instanceof Set) return [...value];
  // By its tag: to name `Headers` or `Response` would load Node's fetch.
  const tag = (value as { [Symbol.toStringTag]?: unknown })[Symbol.toStringTag];
  if (value instanceof Map || PAIR_LISTS.includes(tag)) {
    return fromPairs(value as Map<unknown, unknown>);
  }
  if (tag === 'Request' || tag === 'Response') {
    const { method, url, status, headers } = fields;
    return { method, url: url || undefined, statusCode: status, headers };
  }
  if (typeof fields.pipe === 'function' || typeof fields.addRequest === 'function') {
    return connectionFields(fields) ?? `[${typeName(value)}]`;
  }
  return value;
}

/** Whether a plain object has one of the methods that `plainForm` goes by. */
export function hasMethods(value: object): boolean {
  const { toJSON, pipe, addRequest } = value as Fields;
  return toJSON !== undefined || pipe !== undefined || addRequest !== undefined;
}

export function fromPairs(pairs: Iterable<readonly unknown[]>): Fields {
  const fields = Object.create(null) as Fields;
  for (const [name, value] of pairs) {
    const key = String(name);
    fields[key] = key in fields ? [fields[key], value].flat() : value;
  }
  return fields;
}

/** The telling parts of a Node request or response. Its socket leads to other people's requests. */
function connectionFields(stream: Fields): Fields | undefined {
  const headers: unknown =
    typeof stream.getHeaders === 'function' ? stream.getHeaders() : stream.headers;
  if (headers === undefined) return undefined;
  return {
    method: stream.method ?? undefined,
    url: stream.url || stream.path,
    statusCode: stream.statusCode ?? undefined,
    headers,
  };
}

function typeName(value: object): string {
  const { constructor } = value as { constructor?: unknown };
  return (typeof constructor === 'function' && constructor.name) || 'Object';
}
