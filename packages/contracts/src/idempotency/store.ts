/** The right to run the handler for one key. */
interface IdempotencyLock {
  /** Keeps the value under the key for `ttlMs`. */
  save(value: Uint8Array, ttlMs: number): Promise<void>;
  /** Frees the key, and leaves a saved value in place. Called once, whatever has happened. */
  release(): void | Promise<void>;
}

export type IdempotencyClaim =
  | { state: 'claimed'; lock: IdempotencyLock }
  | { state: 'running' }
  | { state: 'done'; value: Uint8Array };

/** Where `idempotency()` keeps its keys. */
export interface IdempotencyStore {
  /** If true, `claim`, the handler and `save` run in one unit of work. Default: false. */
  readonly transactional?: boolean;
  /**
   * Gives the saved value of `key`, a hash in hex, or else its lock if nobody holds that. A lock
   * must last as long as its holder works, and must not outlive the holder's process for long.
   */
  claim(key: string): Promise<IdempotencyClaim>;
}
