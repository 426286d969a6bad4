// All that the page shows follows from the query of its address, so a link or a reload gives the same.
import { useEffect, useState } from 'preact/hooks';

export type Changes = Record<string, string | number | string[] | undefined>;

const FILTERS = [
  'q',
  'status',
  'route',
  'operation',
  'level',
  'slow',
  'user',
  'tenant',
  'since',
  'until',
  'where',
];
export const NO_FILTERS: Changes = Object.fromEntries(FILTERS.map((name) => [name, undefined]));

export function useAddress(): URLSearchParams {
  const [search, setSearch] = useState(location.search);
  useEffect(() => {
    const update = (): void => setSearch(location.search);
    addEventListener('popstate', update);
    return () => removeEventListener('popstate', update);
  }, []);
  return new URLSearchParams(search);
}

export function addressWith(changes: Changes): string {
  const query = new URLSearchParams(location.search);
  for (const [name, values] of Object.entries(changes)) {
    query.delete(name);
    for (const value of [values ?? []].flat()) if (value !== '') query.append(name, String(value));
  }
  return query.size > 0 ? `?${query}` : location.pathname;
}

/** A step that is not worth a press of Back replaces the last. */
export function go(changes: Changes, how: 'pushState' | 'replaceState' = 'pushState'): void {
  history[how](null, '', addressWith(changes));
  dispatchEvent(new PopStateEvent('popstate'));
}

export function filtersOf(address: URLSearchParams): string {
  return String(new URLSearchParams([...address].filter(([name]) => FILTERS.includes(name))));
}
