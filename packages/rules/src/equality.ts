/** A value that is nested deeper equals no other, and the stack is spared. */
const MAX_DEPTH = 1000;
let tooDeep = 0;

/** Gives equal JSON values equal keys for a Set, whatever the order of their properties. */
export function keyOf(value: unknown, ancestors: object[] = []): unknown {
  if (typeof value === 'string') return JSON.stringify(value);
  if (typeof value !== 'object' || value === null) return value;
  if (value instanceof Date) return `Date(${value.getTime()})`;
  if (ancestors.includes(value)) return `^${ancestors.length - ancestors.indexOf(value)}`;
  if (ancestors.length === MAX_DEPTH) return `Deep(${tooDeep++})`;
  ancestors.push(value);
  const inner = (each: unknown): string => String(keyOf(each, ancestors));
  const key = Array.isArray(value)
    ? `[${value.map(inner).join()}]`
    : `{${Object.keys(value)
        .sort()
        .map((name) => `${inner(name)}:${inner(Reflect.get(value, name))}`)
        .join()}}`;
  ancestors.pop();
  return key;
}

export function areEqual(a: unknown, b: unknown): boolean {
  return a === b || (typeof a === 'object' && typeof b === 'object' && keyOf(a) === keyOf(b));
}
