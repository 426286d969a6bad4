import { distance } from 'fastest-levenshtein';

const LONGEST_COMPARED = 64;

/** One spelling for `maxBodyBytes`, `MaxBodyBytes` and `MAX_BODY_BYTES`. */
export function fold(name: string): string {
  return name.toLowerCase().replace(/[\s_-]/g, '');
}

export function findName(given: string, names: readonly string[]): string | undefined {
  if (given.length > LONGEST_COMPARED) return undefined;
  const folded = fold(given);
  return names.find((name) => fold(name) === folded);
}

/** The name that `given` is likely a slip for. */
export function nearest(given: string, names: readonly string[]): string | undefined {
  const folded = fold(given.slice(0, LONGEST_COMPARED));
  const ranked = names
    .map((name) => ({ name, other: fold(name), edits: distance(folded, fold(name)) }))
    .sort((a, b) => a.edits - b.edits);
  const close = ranked.find(({ other, edits }) => edits <= Math.max(2, other.length / 3));
  if (close !== undefined || folded.length < 4) return close?.name;
  // `Information` for `info`, `logLevel` for `level`.
  return ranked.find(({ other }) => folded.includes(other) || other.includes(folded))?.name;
}

/** A sentence that gives the nearest name, or else all of them. */
export function suggest(given: string, names: readonly string[]): string {
  const near = nearest(given, names);
  return near === undefined ? `Use one of: ${names.join(', ')}.` : `Did you mean "${near}"?`;
}
