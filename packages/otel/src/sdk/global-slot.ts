/** One of the API's objects, such as `trace` or `propagation`. */
export interface Registry {
  disable(): void;
}

/**
 * The API's place for one provider, propagator or context manager. The API keeps the first that it
 * is given and refuses the rest, so an SDK that the app starts after ours would get nothing. To
 * make way for it in time, this stands in front of the setter.
 */
export class GlobalSlot<Value> {
  readonly #restorers: (() => void)[] = [];
  #held: { registry: Registry; value: Value } | undefined;

  constructor(
    private readonly registry: Registry,
    private readonly setter: `setGlobal${string}`,
    /** Is told what the app has registered. */
    private readonly onTaken?: (value: Value) => void,
  ) {}

  /** Registers `ours`, if there is one and the place is free, until the app wants the place. */
  open(ours: Value | undefined): this {
    if (ours !== undefined) this.#hold(this.registry, ours);
    this.watch(this.registry);
    return this;
  }

  /** Also for the same registry in another copy of the API. */
  watch(registry: Registry): void {
    const before = Object.getOwnPropertyDescriptor(registry, this.setter);
    const set = this.#setterOf(registry);
    Reflect.set(registry, this.setter, (value: Value) => {
      this.#release();
      const outcome = set(value);
      if (isAccepted(outcome, value)) this.onTaken?.(value);
      return outcome;
    });
    this.#restorers.push(() => {
      if (before) Object.defineProperty(registry, this.setter, before);
      else Reflect.deleteProperty(registry, this.setter);
    });
  }

  /** A tracer or a logger that was taken early comes to life only by its own copy's setter. */
  moveTo(registry: Registry): void {
    const held = this.#held;
    this.#release();
    if (held !== undefined) this.#hold(registry, held.value);
    this.watch(registry);
  }

  close(): void {
    this.#release();
    for (const restore of this.#restorers.splice(0)) restore();
  }

  #hold(registry: Registry, value: Value): void {
    if (isAccepted(this.#setterOf(registry)(value), value)) this.#held = { registry, value };
  }

  #release(): void {
    this.#held?.registry.disable();
    this.#held = undefined;
  }

  #setterOf(registry: Registry): (value: Value) => unknown {
    return (Reflect.get(registry, this.setter) as (value: Value) => unknown).bind(registry);
  }
}

/** @opentelemetry/api-logs answers with the provider that is now registered. */
function isAccepted(outcome: unknown, value: unknown): boolean {
  return outcome === true || outcome === value;
}
