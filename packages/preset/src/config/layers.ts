import { is } from '@koa-lantern/shared';
import type { Values } from './reader.js';
import { SETTINGS } from './settings.js';
import { optionOf, type Shape } from './shape.js';

/** The settings so far. */
export class Layers {
  values: Values = {};
  /** Apart from the values, so that a part which is turned on again has its settings back. */
  readonly #off = new Set<string>();

  add(layer: Values): void {
    const given = Object.entries(layer).map(([name, value]) => {
      if (value === false) this.#off.add(name);
      else this.#off.delete(name);
      return [name, typeof value === 'boolean' ? {} : value] as const;
    });
    this.values = merge(SETTINGS, this.values, Object.fromEntries(given)) as Values;
  }

  result(): Values {
    const result = { ...this.values };
    for (const name of this.#off) result[name] = false;
    delete result.$schema;
    return result;
  }
}

/** Objects merge, lists replace or add up, and `null` goes back to the default. */
function merge(shape: Shape | undefined, earlier: unknown, later: unknown): unknown {
  if (shape?.addsUp) {
    const items = [earlier, later].flatMap((list) => (list ?? []) as unknown[]);
    const unique = new Map(items.map((item) => [`${typeof item} ${String(item)}`, item]));
    return (earlier ?? later) ? [...unique.values()] : undefined;
  }
  if (later === null) return whatAddsUp(shape, earlier);
  if (!isValues(later)) return later;

  const members = optionOf(shape, 'object')?.members;
  const merged = new Map(Object.entries(isValues(earlier) ? earlier : {}));
  for (const [name, value] of Object.entries(later)) {
    const result = merge(members?.[name], merged.get(name), value);
    if (result === undefined) merged.delete(name);
    else merged.set(name, result);
  }
  return Object.fromEntries(merged);
}

function whatAddsUp(shape: Shape | undefined, earlier: unknown): Values | undefined {
  const members = optionOf(shape, 'object')?.members;
  if (members === undefined || !isValues(earlier)) return undefined;
  const kept = Object.entries(earlier).filter(([name]) => members[name]?.addsUp);
  return kept.length > 0 ? Object.fromEntries(kept) : undefined;
}

function isValues(value: unknown): value is Values {
  return is.object.accepts(value) && !(value instanceof RegExp);
}
