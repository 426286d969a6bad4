type Attributes = Record<string, unknown>;

interface Attributed {
  attributes?: Attributes;
}

/**
 * A span and log processor that cuts long attribute values. The SDK's own limit would do so before
 * the masking, and what is left of a secret may no longer look like one.
 */
export class LengthLimit {
  constructor(private readonly limit: number) {}

  onStart(): void {}

  onEnd(span: Attributed & { events: Attributed[]; links: Attributed[] }): void {
    for (const each of [span, ...span.events, ...span.links]) this.onEmit(each);
  }

  onEmit({ attributes = {} }: Attributed): void {
    for (const key of Object.keys(attributes)) attributes[key] = this.#cut(attributes[key]);
  }

  async forceFlush(): Promise<void> {}

  async shutdown(): Promise<void> {}

  #cut(value: unknown): unknown {
    if (typeof value === 'string') return value.slice(0, this.limit);
    if (Array.isArray(value)) return value.map((item) => this.#cut(item));
    if (typeof value !== 'object' || value === null) return value;
    return Object.fromEntries(Object.entries(value).map(([key, each]) => [key, this.#cut(each)]));
  }
}
