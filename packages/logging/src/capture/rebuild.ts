import { fileMark } from '@koa-lantern/redact/internal';

const MAX_DEPTH = 64;

/** Writes a parsed body as JSON, and stops soon after `limit` characters, however large it is. */
export function boundedJson(body: unknown, limit: number): string {
  let json = '';
  const quote = (text: string): string => JSON.stringify(text.slice(0, limit + 1));

  function write(value: unknown, depth: number): void {
    if (typeof value === 'string') return void (json += quote(value));
    if (typeof value === 'number' || typeof value === 'boolean') {
      return void (json += JSON.stringify(value));
    }
    if (typeof value === 'bigint') return void (json += String(value));
    if (typeof value !== 'object' || value === null) return void (json += 'null');
    if (depth >= MAX_DEPTH) return void (json += '"…"');
    if (value instanceof Date) return write(value.toJSON(), depth);
    if (ArrayBuffer.isView(value)) return write(fileMark(value.byteLength, true), depth);

    const isList = Array.isArray(value);
    let separator = '';
    json += isList ? '[' : '{';
    for (const key of isList ? value.keys() : Object.keys(value)) {
      if (json.length > limit) return;
      json += separator + (isList ? '' : `${quote(key as string)}:`);
      write(Reflect.get(value, key), depth + 1);
      separator = ',';
    }
    json += isList ? ']' : '}';
  }

  write(body, 0);
  return json;
}

/** A file of multer, formidable or `FormData`, by its name, type and size. */
export function fileSummary(file: object): object {
  const { originalname, originalFilename, name, mimetype, type, size } = file as {
    [key: string]: unknown;
  };
  return { name: originalname ?? originalFilename ?? name, type: mimetype ?? type, size };
}

/** Groups `[name, value]` pairs: a repeated name gives a list. */
export function grouped(pairs: Iterable<readonly [string, unknown]>): Record<string, unknown> {
  const groups = new Map<string, unknown[]>();
  for (const [name, value] of pairs) {
    const group = groups.get(name);
    if (group === undefined) groups.set(name, [value]);
    else group.push(value);
  }
  return Object.fromEntries(
    [...groups].map(([name, all]) => [name, all[1] === undefined ? all[0] : all]),
  );
}
