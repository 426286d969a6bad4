/** Gives a function that passes the first `limit` different values, and `_OTHER` for the rest. */
export function boundedValues(limit: number): (value: string) => string {
  const seen = new Set<string>();
  return (value) => {
    if (seen.size < limit) seen.add(value);
    return seen.has(value) ? value : '_OTHER';
  };
}
