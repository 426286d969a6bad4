import { findName, nearest } from '../names.js';
import { shown, Unreadable, type Faults } from './faults.js';
import { parse, type Node } from './parse.js';
import { settingsNamed } from './reader.js';
import { SETTINGS } from './settings.js';
import { optionOf, type Shape } from './shape.js';

export type Environment = Readonly<Record<string, string | undefined>>;

const PREFIX = 'LANTERN_';
/** What Kubernetes sets for a service whose name is, or starts with, `lantern`. */
const INJECTED = /_(?:PORT(?:_\d+_(?:TCP|UDP|SCTP)(?:_[A-Z]+)?)?|SERVICE_(?:HOST|PORT(?:_\w+)?))$/;
const NUMBER = /^-?(?:\d+(?:\.\d+)?|\.\d+)$/;

interface Variable {
  readonly name: string;
  readonly path: string[];
  readonly node: Node;
}

/** One layer for each `LANTERN_` variable that is set, the one that should win last. */
export function readVariables(env: Environment, faults: Faults): Node[] {
  const variables = new Map<string, Variable>();
  for (const name of Object.keys(env).filter(isOurs).sort()) {
    const given = env[name]?.trim();
    if (!given) continue;
    try {
      const { path, shape } = locate(name);
      const other = variables.get(path.join('.'));
      if (other) throw new Unreadable(`${shown(other.name)} sets the same. Keep one.`);
      variables.set(path.join('.'), { name, path, node: nodeOf(given, shape, shown(name)) });
    } catch (error) {
      if (!(error instanceof Unreadable)) throw error;
      faults.add(shown(name) + (error.position ? ` (${error.position})` : ''), error.message);
    }
  }
  return [...variables.values()].sort((a, b) => rankOf(a) - rankOf(b)).map(nested);
}

function isOurs(name: string): boolean {
  const upper = name.toUpperCase();
  if (!upper.startsWith(PREFIX) || upper === 'LANTERN_ENV') return false;
  const section = upper.slice(PREFIX.length).split('__', 1)[0]!;
  return findName(section, Object.keys(SETTINGS.members)) !== undefined || !INJECTED.test(upper);
}

/** The narrower variable wins, except that `LANTERN_TELEMETRY=false` holds against all. */
function rankOf({ path, node }: Variable): number {
  const isSwitch = path.length === 1 && node.type === 'scalar' && node.value === false;
  return isSwitch ? Number.MAX_SAFE_INTEGER : path.length;
}

function nested({ path, node }: Variable): Node {
  const { place } = node;
  return path.reduceRight<Node>(
    (inner, key) => ({ type: 'object', place, members: [{ key, place, node: inner }] }),
    node,
  );
}

function locate(name: string): { path: string[]; shape: Shape } {
  const steps = name.slice(PREFIX.length).split('__');
  const path: string[] = [];
  let shape: Shape = SETTINGS;
  for (const [index, step] of steps.entries()) {
    if (shape.kind === 'map') {
      return { path: [...path, steps.slice(index).join('__')], shape: shape.value };
    }
    const members: Record<string, Shape> = optionOf(shape, 'object')?.members ?? {};
    const found = findName(step, Object.keys(members));
    if (found === undefined) throw new Unreadable(unknownVariable(steps, path, shape));
    path.push(found);
    shape = members[found]!;
  }
  return { path, shape };
}

function unknownVariable(steps: string[], known: string[], shape: Shape): string {
  if (optionOf(shape, 'list') && !optionOf(shape, 'object')) {
    return `${known.join('.')} is a list. Give all of it in ${variableOf(known)}, with commas or as JSON.`;
  }
  const all = pathsOf(SETTINGS).map(variableOf);
  const bare = all.map((name) => name.slice(PREFIX.length));
  const near = nearest(steps.join('__'), bare);
  const moved = settingsNamed(steps.at(-1)!).map(variableOf);
  const meant = moved.length === 1 || !near ? moved : [PREFIX + near];
  if (meant.length > 0) return `there is no such setting. Did you mean ${meant.join(' or ')}?`;
  const beside = pathsOf(shape).filter((path) => path.length === 1);
  const names = beside.length > 0 ? beside.map((path) => [...known, ...path]) : [known];
  return `there is no such setting. Use one of: ${names.map(variableOf).join(', ')}.`;
}

function pathsOf(shape: Shape): string[][] {
  return Object.entries(optionOf(shape, 'object')?.members ?? {})
    .filter(([name]) => name !== '$schema')
    .flatMap(([name, member]) => [[name], ...pathsOf(member).map((rest) => [name, ...rest])]);
}

function variableOf(path: string[]): string {
  const steps = path.map((step) => step.replace(/[A-Z]/g, '_$&').toUpperCase());
  return PREFIX + steps.join('__');
}

/** Reads a text as the type that the setting has. What fits none stays text, and is refused later. */
function nodeOf(given: string, shape: Shape, place: string): Node {
  const has = (kind: Shape['kind']): boolean => optionOf(shape, kind) !== undefined;
  const scalar = (value: string | number | boolean): Node => ({ type: 'scalar', value, place });
  if (/^[[{]/.test(given) && (has('list') || has('object') || has('map'))) {
    return parse(given, () => place)!;
  }
  // An attribute may be of any type, and version 1.10 is not the number 1.1.
  if (optionOf(shape, 'text')?.mayBeEmpty) return scalar(given);
  if (has('number') && NUMBER.test(given)) return scalar(Number(given));
  if (has('boolean') && /^(?:true|1|false|0)$/i.test(given)) return scalar(/^[t1]/i.test(given));

  const isOne =
    findName(given, optionOf(shape, 'choice')?.choices ?? []) !== undefined ||
    (has('text') && !given.includes(','));
  if (!has('list') || isOne) return scalar(given);
  const items = given.split(',').map((item) => item.trim());
  return { type: 'list', place, items: items.filter((item) => item !== '').map(scalar) };
}
