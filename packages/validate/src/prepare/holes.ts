type Container = Record<string, unknown>;

/**
 * A copy of a form whose lists have no holes. For the field `a[4000000000]`, multer makes a list of
 * that length.
 */
export function withoutHoles(form: unknown): unknown {
  const top: Container = { form };
  const copies = [top];
  for (const parent of copies) {
    for (const [key, value] of Object.entries(parent)) {
      if (!isPlain(value)) continue;
      const copy = Array.isArray(value) ? Object.values(value) : { ...value };
      copies.push((parent[key] = copy as Container));
    }
  }
  return top.form;
}

function isPlain(value: unknown): value is object {
  if (typeof value !== 'object' || value === null) return false;
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || prototype === Object.prototype || prototype === Array.prototype;
}
