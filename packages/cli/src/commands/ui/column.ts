const CHUNK_BITS = 16;
const IN_CHUNK = 2 ** CHUNK_BITS - 1;

/** A long list of numbers, which grows without being copied and which the collector need not visit. */
export class Column {
  length = 0;
  readonly #chunks: (Uint32Array | Float64Array)[] = [];

  constructor(private readonly Kind: typeof Uint32Array | typeof Float64Array) {}

  push(value: number): void {
    if ((this.length & IN_CHUNK) === 0) this.#chunks.push(new this.Kind(IN_CHUNK + 1));
    this.set(this.length++, value);
  }

  get(index: number): number {
    return this.#chunks[index >>> CHUNK_BITS]![index & IN_CHUNK]!;
  }

  set(index: number, value: number): void {
    this.#chunks[index >>> CHUNK_BITS]![index & IN_CHUNK] = value;
  }

  *indexesOf(value: number): Iterable<number> {
    for (const [number, chunk] of this.#chunks.entries()) {
      for (let at = chunk.indexOf(value); at !== -1; at = chunk.indexOf(value, at + 1)) {
        const index = (number << CHUNK_BITS) + at;
        if (index >= this.length) return;
        yield index;
      }
    }
  }
}
