import { findName, nearest, suggest } from '../names.js';
import { shown, type Faults } from './faults.js';
import type { Member, Node } from './parse.js';
import { SETTINGS } from './settings.js';
import {
  expectedOf,
  json,
  MAX_ITEMS,
  MAX_TEXT,
  optionOf,
  optionsOf,
  type Shape,
  type ShapeOf,
} from './shape.js';

export type Values = Record<string, unknown>;
type Path = readonly (string | number)[];
type Scalar = Extract<Node, { type: 'scalar' }>['value'];

/** Checks what was written against the settings, and gives it with names spelled our way. */
export class Reader {
  /** Where each setting, such as `culture.fallback`, was last given. */
  readonly places = new Map<string, string>();
  /** The settings that were given, and left out for a fault. */
  readonly refused = new Set<string>();

  constructor(private readonly faults: Faults) {}

  /** One layer. What has a fault is reported and left out. */
  layer(node: Node): Values {
    return (this.#read(SETTINGS, node, []) ?? {}) as Values;
  }

  #read(shape: Shape, node: Node, path: Path): unknown {
    const before = this.faults.count;
    if (node.type === 'scalar' && this.#isTooLarge(node.value, node.place, path)) return undefined;
    const fitting = optionsOf(shape).filter((option) => hasTypeOf(option, node));
    for (const option of fitting) {
      const value = this.#readAs(option, node, path);
      if (value === undefined) continue;
      if (option.convert === undefined) return value;
      if (this.faults.count > before) return undefined;
      try {
        return option.convert(value as never);
      } catch {
        // The part's own message would quote the value.
      }
    }
    this.faults.add(node.place, () => `${nameOf(path)}: ${mismatch(shape, fitting, node)}`);
    return undefined;
  }

  #isTooLarge(value: Scalar, place: string, path: Path): boolean {
    if (typeof value === 'string' && value.length > MAX_TEXT) {
      this.faults.add(place, () => `${nameOf(path)}: expected at most ${MAX_TEXT} characters.`);
    } else if (typeof value === 'number' && Math.abs(value) > Number.MAX_SAFE_INTEGER) {
      this.faults.add(place, () => `${nameOf(path)}: the number is too large to keep its digits.`);
    } else return false;
    return true;
  }

  #readAs(shape: Shape, node: Node, path: Path): unknown {
    if (node.type === 'scalar') return readScalar(shape, node.value);
    if (node.type === 'object') {
      if (shape.kind === 'object') return this.#readObject(shape, node.members, node.place, path);
      return this.#readMap(shape.kind === 'map' ? shape.value : json, node.members, path);
    }
    const { item, min = 0 } = shape.kind === 'list' ? shape : { item: json };
    if (node.items.length < min) return undefined;
    if (node.items.length > MAX_ITEMS) {
      this.faults.add(node.place, () => `${nameOf(path)}: expected at most ${MAX_ITEMS} items.`);
      return [];
    }
    return node.items
      .map((each, index) => this.#read(item, each, [...path, index]))
      .filter((each) => each !== undefined);
  }

  #readObject(
    { members, required = [], single }: ShapeOf<'object'>,
    given: Member[],
    place: string,
    path: Path,
  ): Values | undefined {
    if (single && given.length !== 1) return undefined;
    const names = Object.keys(members);
    const values: Values = {};
    const seen = new Set<string>();
    // Inside a list there is no earlier layer to undo, and the parts take no null.
    const isItem = path.some((step) => typeof step === 'number');
    for (const member of given) {
      const name = findName(member.key, names);
      if (name === undefined) {
        this.faults.add(member.place, () => unknownSetting(member.key, names, path));
      } else if (!this.#isRepeated(seen, name, member, path)) {
        const inner = [...path, name];
        const isReset = isNull(member.node) && !single && !required.includes(name);
        const value = isReset ? null : this.#read(members[name]!, member.node, inner);
        if (value === undefined) this.refused.add(inner.join('.'));
        else if (value !== null || !isItem) values[name] = value;
        if (!isItem) this.places.set(inner.join('.'), member.place);
      }
    }
    for (const name of required.filter((each) => !seen.has(each))) {
      this.faults.add(place, () => `${nameOf([...path, name])} is missing.`);
    }
    return values;
  }

  #readMap(shape: Shape, given: Member[], path: Path): Values {
    const values: Values = {};
    const seen = new Set<string>();
    for (const member of given) {
      const { key, node, place } = member;
      if (key === '' || key === '__proto__') {
        this.faults.add(place, () => `${nameOf(path)}: "${key}" cannot be a name.`);
      } else if (!this.#isRepeated(seen, key, member, path)) {
        const value = isNull(node) ? null : this.#read(shape, node, [...path, key]);
        if (value !== undefined) values[key] = value;
      }
    }
    return values;
  }

  #isRepeated(seen: Set<string>, name: string, { place }: Member, path: Path): boolean {
    const isRepeated = seen.has(name);
    if (isRepeated) this.faults.add(place, () => `${nameOf([...path, name])} is given twice.`);
    seen.add(name);
    return isRepeated;
  }
}

function isNull(node: Node): boolean {
  return node.type === 'scalar' && node.value === null;
}

function hasTypeOf({ kind }: Shape, node: Node): boolean {
  if (kind === 'json') return true;
  if (node.type === 'list') return kind === 'list';
  if (node.type === 'object') return kind === 'object' || kind === 'map';
  if (typeof node.value === 'string') return kind === 'text' || kind === 'choice';
  return kind === (typeof node.value as string) && node.value !== null;
}

/** `value` has the shape's type. Gives `undefined` if it does not fit all the same. */
function readScalar(shape: Shape, value: Scalar): Scalar | undefined {
  if (shape.kind === 'choice') return findName(value as string, shape.choices);
  let fits = true;
  if (shape.kind === 'boolean') fits = shape.only === undefined || value === shape.only;
  if (shape.kind === 'text') {
    fits = (value !== '' || shape.mayBeEmpty === true) && shape.pattern?.test(`${value}`) !== false;
  }
  if (shape.kind === 'number') {
    const { whole, min, max = Infinity } = shape;
    fits = (!whole || Number.isInteger(value)) && Number(value) >= min && Number(value) <= max;
  }
  return fits ? value : undefined;
}

function mismatch(shape: Shape, fitting: Shape[], node: Node): string {
  const got = fitting.length === 0 ? `, but got ${typeNameOf(node)}` : '';
  const choices = optionOf(shape, 'choice')?.choices ?? [];
  const given = node.type === 'scalar' ? node.value : undefined;
  const near = typeof given === 'string' && given !== '' ? nearest(given, choices) : undefined;
  const expected = `expected ${expectedOf(shape)}${got}.`;
  if (isQuoted(shape, given)) return `${expected} Write it without quotes.`;
  return near ? `${expected} Did you mean "${near}"?` : expected;
}

/** A number, or true or false, written as a text. */
function isQuoted(shape: Shape, given: Scalar | undefined): boolean {
  if (typeof given !== 'string') return false;
  if (/^(?:true|false)$/i.test(given))
    return optionsOf(shape).some((each) => each.kind === 'boolean' && each.only === undefined);
  return /^\d+(?:\.\d+)?$/.test(given) && optionOf(shape, 'number') !== undefined;
}

function typeNameOf(node: Node): string {
  if (node.type !== 'scalar') return node.type === 'list' ? 'a list' : 'an object';
  if (typeof node.value === 'string') return 'a text';
  return typeof node.value === 'number' ? 'a number' : String(node.value);
}

function unknownSetting(key: string, names: string[], path: Path): string {
  const elsewhere = settingsNamed(key).map((each) => `"${each.join('.')}"`);
  const hint =
    elsewhere.length > 0 ? `Did you mean ${elsewhere.join(' or ')}?` : suggest(key, names);
  return `${nameOf([...path, key])} is not a setting. ${hint}`;
}

/** The paths of the settings that have this name, for one that stands in the wrong section. */
export function settingsNamed(key: string, shape: Shape = SETTINGS): string[][] {
  const members = optionOf(shape, 'object')?.members ?? {};
  return Object.entries(members).flatMap(([name, member]) => [
    ...(findName(key, [name]) ? [[name]] : []),
    ...settingsNamed(key, member).map((rest) => [name, ...rest]),
  ]);
}

function nameOf(path: Path): string {
  const steps = path.map((step) => (typeof step === 'number' ? `[${step}]` : `.${shown(step)}`));
  return steps.join('').slice(1) || 'the top level';
}
