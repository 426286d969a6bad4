/** `order lines` gives `OrderLines`. */
export function pascalCase(text: string): string {
  const words = text.match(/[A-Za-z\d]+/g) ?? [];
  return words.map((word) => word[0]!.toUpperCase() + word.slice(1)).join('');
}

export function freeName(wanted: string, taken: { has(name: string): boolean }): string {
  let name = wanted;
  for (let count = 2; taken.has(name); count++) name = `${wanted}${count}`;
  return name;
}

/** One section of the document's `components`, which holds each value once. */
export class Section<Value> {
  readonly values = new Map<string, Value>();
  readonly #names = new Map<string, string>();
  readonly #prefix: string;

  constructor(section: string) {
    this.#prefix = `#/components/${section}/`;
  }

  /** The name is taken before `make` runs, so a value may refer to itself. */
  addOnce(hint: string, identity: string, make: () => Value): { $ref: string } {
    let name = this.#names.get(identity);
    if (name === undefined) {
      name = freeName(pascalCase(hint) || 'Unnamed', this.values);
      this.#names.set(identity, name);
      this.values.set(name, undefined as Value);
      this.values.set(name, make());
    }
    return this.referenceTo(name);
  }

  referenceTo(name: string): { $ref: string } {
    return { $ref: this.#prefix + name };
  }

  resolve(reference: string): Value {
    return this.values.get(reference.slice(this.#prefix.length))!;
  }

  toJSON(): Record<string, Value> | undefined {
    if (this.values.size === 0) return undefined;
    return Object.fromEntries([...this.values].sort(([a], [b]) => (a < b ? -1 : 1)));
  }
}
