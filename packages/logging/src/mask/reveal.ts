/** A path of `reveal`, as its keys. `*` is any one key, and `**` any number of them. */
export type RevealPath = readonly string[];

/** Lists take no step, so `items[].sku` and `items[*].sku` are `items.sku`. */
export function stepsOf(path: string): string[] {
  return path
    .replace(/\[\*?\]/g, '')
    .split(/[.[\]]+/)
    .filter(Boolean);
}

/**
 * The structure of a parsed body. A value on one of the `paths` is taken from `masked`, which is
 * the same body with its secrets masked. Any other becomes its type and length.
 */
export function reveal(given: unknown, masked: unknown, paths: readonly RevealPath[]): unknown {
  const isListed = paths.some((path) => path.every((step) => step === '**'));
  if (isListed && masked !== undefined) return masked;
  if (typeof masked !== 'object' || masked === null) return describe(given);
  const within = Object(given) as Record<string, unknown>;
  if (Array.isArray(masked)) {
    // A `*` that stands at a list is its items.
    const inList = paths.map((path) => (path[0] === '*' ? path.slice(1) : path));
    return masked.map((item, index) => reveal(within[index], item, inList));
  }
  return Object.fromEntries(
    Object.entries(masked).map(([key, item]) => {
      // A form writes a nested field as `user[name]`.
      const below = (key.includes('[') ? stepsOf(key.replace(/\[\d+\]/g, '')) : [key]).reduce(
        step,
        paths,
      );
      return [key, reveal(Object.hasOwn(within, key) ? within[key] : item, item, below)];
    }),
  );
}

/** What is left of each path after `key`. */
function step(paths: readonly RevealPath[], key: string): RevealPath[] {
  const left = paths.flatMap((path) => {
    if (path[0] === '**') return [path, ...step([path.slice(1)], key)];
    return path[0] === key || path[0] === '*' ? [path.slice(1)] : [];
  });
  return [...new Map(left.map((path) => [path.join('.'), path])).values()];
}

function describe(value: unknown): string | null {
  if (typeof value === 'string') return `[string ${value.length}]`;
  if (typeof value === 'number') return `[number ${String(value).length}]`;
  if (value === null) return null;
  return `[${Array.isArray(value) ? 'array' : typeof value}]`;
}
