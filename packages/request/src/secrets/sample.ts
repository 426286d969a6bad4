const MAX_MEMBERS = 400;
const MAX_ITEMS = 8;
const MAX_TEXT = 4096;
const MAX_LENGTH = 16_384;

type Container = Record<string, unknown>;

/** JSON of a parsed body's upper levels, at a cost that does not follow the body's size. */
export function sampleOf(body: object): string {
  const top: Container = {};
  const waiting: [source: object, copy: Container][] = [[{ body }, top]];
  let members = MAX_MEMBERS;
  let length = MAX_LENGTH;
  for (const [source, copy] of waiting) {
    const keys = Array.isArray(source) ? source.slice(0, MAX_ITEMS).keys() : Object.keys(source);
    for (const key of keys) {
      if (members-- <= 0) return JSON.stringify(top.body);
      const value = (source as Container)[key];
      if (key === '__proto__' || String(key).length > MAX_TEXT) continue;
      if (isData(value)) {
        waiting.push([value, (copy[key] = (Array.isArray(value) ? [] : {}) as Container)]);
      } else if (typeof value === 'string' && value.length <= Math.min(length, MAX_TEXT)) {
        length -= (copy[key] = value).length;
      } else if (typeof value === 'number') {
        copy[key] = value;
      }
    }
  }
  return JSON.stringify(top.body);
}

/** No stream, and no bytes. */
export function isData(value: unknown): value is object {
  return (
    typeof value === 'object' && value !== null && !ArrayBuffer.isView(value) && !('pipe' in value)
  );
}
