import type { FieldError } from '@koa-lantern/result';
import type { Translations, Wording } from '@koa-lantern/rules';
import { inCulture, messageOf, pickWording, unnamed } from '@koa-lantern/rules/internal';
import type { KnownSchema } from '../engine/compiled-schema.js';
import { literalsOf, type Navigator } from '../schema/navigator.js';
import { escapeToken, tokensOf, type SchemaNode } from '../schema/node.js';
import type { Issue } from './issues.js';

/** One value and its schema. */
export interface Subject<Schema extends KnownSchema = KnownSchema> {
  readonly part: FieldError['in'];
  readonly schema: Schema;
  /** As it was given, and in the end as the handler gets it. */
  value: unknown;
}

type Path = readonly (string | number)[];

/** A client chooses the names of unknown properties, and they go into the reply. */
const LONGEST_KEY = 100;

/** Puts an issue into words. */
export function explain(
  issue: Issue,
  { part, schema, value }: Subject,
  culture: string,
  translations: Translations,
): FieldError {
  const { finding } = issue;
  const parent = pathOf(issue.pointer, value);
  const below = (property: string | undefined): Path =>
    property === undefined ? parent : [...parent, property];

  /** The nearest to the field first. Another branch of a union may have other words for it. */
  function nodesOf(property: string | undefined): SchemaNode[] {
    const own = schema.certain.expand(issue.node);
    return [
      ...nodesAt(schema.certain, below(property)),
      ...(property === undefined ? own : schema.possible.child(own, property)),
      ...nodesAt(schema.possible, below(property)).filter((node) => !literalsOf(node)),
    ];
  }

  function nameOf(property: string | undefined): string {
    const title = firstOf(nodesOf(property), ({ titles, title: general }) =>
      inCulture(culture, (tag) => titles?.[tag] ?? (tag === 'en' ? general : undefined)),
    );
    return title ?? (fieldOf(below(property)) || unnamed(culture, translations));
  }

  const path = below(finding.property);
  const { rule, variant } = finding;
  const keys = [`${rule}:${variant}`, rule, rule.split(':')[0]!];
  const ofField = nodesOf(finding.property);
  const custom = (nodes: readonly SchemaNode[], names: string[]): string | undefined =>
    firstOf(nodes, ({ messages }) =>
      firstOf(names, (name) => messages?.[name] && inAnyCulture(messages[name], culture)),
    );
  const template =
    rule === 'checks'
      ? undefined
      : (custom(ofField, [...keys, '*']) ?? custom(schema.certain.expand(issue.node), keys));
  const names = {
    field: nameOf(finding.property),
    ...(finding.related !== undefined && { other: nameOf(finding.related) }),
  };
  return {
    ...(part && { in: part }),
    field: fieldOf(path),
    pointer: path.map((key) => `/${escapeToken(shortened(key))}`).join(''),
    code: finding.described.code,
    message: issue.message ?? messageOf(finding, names, { culture, translations, template }),
    ...(issue.fields?.[1] && { fields: issue.fields.map((field) => fieldOf(below(field))) }),
  };
}

/** A custom message is kept even if it has no version for this culture or for English. */
function inAnyCulture(wording: string | Wording, culture: string): string | undefined {
  return pickWording(wording, culture) ?? Object.values(wording)[0];
}

function firstOf<Item>(
  items: readonly Item[],
  find: (item: Item) => string | undefined,
): string | undefined {
  return items.map(find).find((found) => found !== undefined);
}

function nodesAt(navigator: Navigator, path: Path): readonly SchemaNode[] {
  return path.reduce((nodes, key) => navigator.child(nodes, key), navigator.root);
}

/** Only the data can tell an index from a key that is all digits. */
function pathOf(pointer: string, root: unknown): Path {
  let value = root;
  return tokensOf(pointer).map((token) => {
    const key = Array.isArray(value) ? Number(token) : token;
    value = (value as Record<string, unknown> | undefined)?.[key];
    return key;
  });
}

/** Such as `items[2].qty`, or `prices["a.b"]` for a key that could be misread. */
function fieldOf(path: Path): string {
  const steps = path.map((key, index) => {
    if (typeof key === 'number') return `[${key}]`;
    const text = shortened(key);
    if (!/^[^\s.[\]"\p{C}]+$/u.test(text)) return `[${JSON.stringify(text)}]`;
    return index === 0 ? text : `.${text}`;
  });
  return steps.join('');
}

function shortened(key: string | number): string {
  const text = String(key);
  return text.length <= LONGEST_KEY
    ? text
    : `${text.slice(0, LONGEST_KEY).replace(/[\ud800-\udbff]$/, '')}…`;
}
