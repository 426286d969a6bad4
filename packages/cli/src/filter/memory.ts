export interface Memory<Value> {
  get(key: string): Value | undefined;
  set(key: string, value: Value): void;
}

/** Keeps at least the last `count` keys, and at most twice as many. */
export function createMemory<Value>(count: number): Memory<Value> {
  let recent = new Map<string, Value>();
  let older = recent;
  return {
    get: (key) => recent.get(key) ?? older.get(key),
    set(key, value) {
      if (recent.size >= count) [older, recent] = [recent, new Map<string, Value>()];
      recent.set(key, value);
    },
  };
}
