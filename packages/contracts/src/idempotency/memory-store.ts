import { unavailable } from '@koa-lantern/result';
import { checkOptions, is } from '@koa-lantern/shared';
import type { IdempotencyStore } from './store.js';

export interface MemoryIdempotencyStoreOptions {
  /** How many replies are kept, and how many requests may hold a key at a time. Default: 10,000. */
  maxEntries?: number;
  /** The size of all replies together. Default: 64 MiB. */
  maxBytes?: number;
}

/** Keeps idempotency keys in this process. When it is full, the oldest replies go first. */
export function createMemoryIdempotencyStore(
  options: MemoryIdempotencyStoreOptions = {},
): IdempotencyStore {
  checkOptions('createMemoryIdempotencyStore', options, {
    maxEntries: is.integer(1, 10_000_000),
    maxBytes: is.integer(1),
  });
  const { maxEntries = 10_000, maxBytes = 64 * 2 ** 20 } = options;
  const running = new Set<string>();
  const saved = new Map<string, { value: Uint8Array; expiresAt: number }>();
  let bytes = 0;

  function drop(key: string): void {
    bytes -= saved.get(key)?.value.length ?? 0;
    saved.delete(key);
  }

  function save(key: string, value: Uint8Array, ttlMs: number): void {
    const now = Date.now();
    drop(key);
    // A copy: a small Buffer is a view of a pool, all of which it would keep alive.
    saved.set(key, { value: new Uint8Array(value), expiresAt: now + ttlMs });
    bytes += value.length;
    if (value.length > maxBytes) return drop(key);
    for (const [oldest, { expiresAt }] of saved) {
      if (expiresAt > now && saved.size <= maxEntries && bytes <= maxBytes) break;
      drop(oldest);
    }
  }

  return {
    async claim(key) {
      const entry = saved.get(key);
      if (entry && entry.expiresAt > Date.now()) return { state: 'done', value: entry.value };
      if (running.has(key)) return { state: 'running' };
      if (running.size >= maxEntries) {
        throw unavailable(`${maxEntries} requests hold an idempotency key. Raise "maxEntries".`);
      }
      running.add(key);
      return {
        state: 'claimed',
        lock: {
          save: async (value, ttlMs) => save(key, value, ttlMs),
          release: () => void running.delete(key),
        },
      };
    },
  };
}
