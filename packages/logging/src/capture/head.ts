import { Buffer } from 'node:buffer';

const NOTHING = Buffer.alloc(0);

/** A copy of the first `limit` bytes of a stream. A copy, because the app may reuse its buffers. */
export class Head {
  length = 0;
  /** More came than fits. */
  overflowed = false;
  #store: Buffer = NOTHING;

  constructor(readonly limit: number) {}

  get bytes(): Buffer {
    return this.length === this.#store.length ? this.#store : this.#store.subarray(0, this.length);
  }

  add(chunk: Uint8Array): void {
    const count = Math.min(chunk.length, this.limit - this.length);
    if (count < chunk.length) this.overflowed = true;
    if (count === 0) return;
    const needed = this.length + count;
    if (needed > this.#store.length) {
      const grown = Buffer.allocUnsafe(Math.min(this.limit, Math.max(needed, 2 * this.length)));
      if (this.length > 0) grown.set(this.bytes);
      this.#store = grown;
    }
    this.#store.set(count < chunk.length ? chunk.subarray(0, count) : chunk, this.length);
    this.length = needed;
  }
}
