export type Cache<T> = (key: string, create: (key: string) => T) => T;

/** Remembers up to `capacity` values, and forgets the oldest first. */
export function createCache<T>(capacity: number): Cache<T> {
  const values = new Map<string, T>();
  return (key, create) => {
    const known = values.get(key);
    if (known !== undefined || values.has(key)) return known as T;
    const value = create(key);
    if (values.size >= capacity) values.delete(values.keys().next().value!);
    values.set(key, value);
    return value;
  };
}
