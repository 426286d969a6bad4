import { createHash, createSecretKey } from 'node:crypto';
import { checkOptions, invalidOption, is, optionError } from '@koa-lantern/shared';
import { sql } from './fragment.js';
import { USES, type Field, type Model, type Relation, type Use } from './model.js';
import {
  DEFAULT_LIMITS,
  FIELD_TYPES,
  MODEL,
  type FieldOptions,
  type QueryLimits,
  type QueryProfile,
  type QueryProfileOptions,
  type RelationOptions,
} from './profile-options.js';
import { kindOf } from './values.js';

const OWNER = 'defineQueryProfile';
const NAME = /^(?!__proto__$)[\p{L}_][\p{L}\d_]{0,63}$/u;
const names = is.listOf(is.text);
const CHECKS = {
  ...{ table: is.text, fields: is.object, key: is.text, relations: is.object, limits: is.object },
  ...{ select: names, filter: names, sort: names, search: names },
  ...{ group: names, aggregate: names, write: names },
  ...{ owner: is.text, tenant: is.text, softDelete: is.text },
  ...{ rowFilter: is.function, cursorSecret: is.anything },
};
const FIELD_CHECKS = {
  type: is.oneOf(...FIELD_TYPES),
  ...{ column: is.text, nullable: is.boolean, values: names },
};
const RELATION_CHECKS = {
  ...{ profile: is.anything, from: is.text, to: is.text },
  ...{ many: is.boolean, include: is.boolean, subQuery: is.boolean },
  join: is.either(is.boolean, is.listOf(is.oneOf('inner', 'left', 'right', 'cross'))),
};

/**
 * States what callers may read, filter, sort, join and write in one table, and which rows.
 *
 * @example
 * const products = defineQueryProfile({
 *   table: 'products',
 *   fields: { id: 'integer', name: 'text', price: 'number' },
 *   select: ['id', 'name', 'price'],
 *   filter: ['price'],
 * });
 */
export function defineQueryProfile<Name extends string>(
  options: QueryProfileOptions<Name>,
): QueryProfile {
  checkOptions(OWNER, options, CHECKS);
  for (const name of ['table', 'fields', 'select'] as const) {
    if (!options[name]) throw invalidOption(OWNER, name, CHECKS[name].expected, options[name]);
  }
  const { table, cursorSecret } = options;
  if (!/^[^.\0]+(?:\.[^.\0]+)?$/.test(table)) {
    throw invalidOption(OWNER, 'table', '"name" or "schema.name"', table);
  }
  if (cursorSecret !== undefined && (!is.text.accepts(cursorSecret) || cursorSecret.length < 32)) {
    throw optionError(`${OWNER}: "cursorSecret" must be a string of at least 32 characters.`);
  }
  const owner = `${OWNER}(${table})`;
  const fields = new Map<string, Field>();
  for (const [name, given] of Object.entries<string | FieldOptions>(options.fields)) {
    fields.set(name, fieldFrom(owner, name, given));
  }
  const find = (option: string, name: unknown): Field => findField(owner, fields, option, name);
  const marker = (option: 'owner' | 'tenant' | 'softDelete'): Field | undefined =>
    options[option] === undefined ? undefined : find(option, options[option]);
  const allowed = {} as Record<Use, Set<Field>>;
  for (const use of USES) allowed[use] = new Set(options[use]?.map((name) => find(use, name)));
  const relations = new Map<string, Relation>();
  for (const [name, given] of Object.entries(options.relations ?? {})) {
    relations.set(name, relationFrom(owner, name, given, fields));
  }
  const model: Model = {
    ...{ name: table, table: sql.id(...table.split('.')), fields, allowed, relations },
    key: find('key', options.key ?? 'id'),
    ...{ owner: marker('owner'), tenant: marker('tenant'), softDelete: marker('softDelete') },
    rowFilter: options.rowFilter,
    cursorKey:
      cursorSecret === undefined
        ? undefined
        : createSecretKey(createHash('sha256').update(`cursor:${cursorSecret}`).digest()),
    limits: limitsFrom(owner, options.limits ?? {}),
  };
  const fault = faultOf(model);
  if (fault !== undefined) throw optionError(`${owner}: ${fault}.`);
  return Object.freeze({ table, [MODEL]: model });
}

export function modelOf(owner: string, profile: unknown): Model {
  const model = (profile as QueryProfile | undefined)?.[MODEL];
  if (!model) throw invalidOption(owner, 'profile', 'made by defineQueryProfile()', profile);
  return model as Model;
}

export function findField(
  owner: string,
  fields: Model['fields'],
  option: string,
  name: unknown,
): Field {
  const field = fields.get(name as string);
  if (field !== undefined) return field;
  throw invalidOption(owner, option, `among the fields (${[...fields.keys()].join(', ')})`, name);
}

function checkName(owner: string, name: string): void {
  if (!NAME.test(name)) {
    throw optionError(`${owner}: a name must be up to 64 letters, digits and _, not "${name}".`);
  }
}

function fieldFrom(profile: string, name: string, given: string | FieldOptions): Field {
  checkName(profile, name);
  const owner = `${profile}, field "${name}"`;
  const options = (typeof given === 'string' ? { type: given } : given) as FieldOptions;
  checkOptions(owner, options, FIELD_CHECKS);
  const { type, column = name, nullable = false, values } = options;
  if (type === undefined) throw invalidOption(owner, 'type', FIELD_CHECKS.type.expected, type);
  if ((type === 'enum') !== Boolean(values?.length)) {
    throw optionError(`${owner}: an enum needs "values", and no other type takes them.`);
  }
  return { name, type, column, nullable, values: values && [...values] };
}

function relationFrom(
  profile: string,
  name: string,
  options: RelationOptions,
  fields: Model['fields'],
): Relation {
  checkName(profile, name);
  const owner = `${profile}, relation "${name}"`;
  checkOptions(owner, options, RELATION_CHECKS);
  const { profile: other, join = false, many = false, include = false, subQuery = false } = options;
  const from = findField(owner, fields, 'from', options.from);
  let found: ReturnType<Relation['target']> | undefined;

  function target(): ReturnType<Relation['target']> {
    if (found !== undefined) return found;
    const model = modelOf(owner, typeof other === 'function' ? other() : other);
    const to = findField(owner, model.fields, 'to', options.to ?? model.key.name);
    if (kindOf(to) !== kindOf(from)) {
      throw optionError(`${owner}: "from" is of the type ${from.type}, but "to" is ${to.type}.`);
    }
    return (found = { model, to });
  }

  // What a function gives may not exist yet.
  if (typeof other !== 'function') target();
  const joins = join === true ? (['inner', 'left'] as const) : [...(join || [])];
  return { from, many, joins, include, subQuery, target };
}

function limitsFrom(owner: string, given: Partial<QueryLimits>): QueryLimits {
  const keys = Object.keys(DEFAULT_LIMITS) as (keyof QueryLimits)[];
  const positive = is.integer(1, 2 ** 31 - 1);
  checkOptions(`${owner}, limits`, given, {
    ...(Object.fromEntries(keys.map((key) => [key, positive])) as Record<
      keyof QueryLimits,
      typeof positive
    >),
    // Beyond these, the stack or PostgreSQL's count of parameters and columns would be the limit.
    ...{ maxDepth: is.integer(1, 32), maxFilters: is.integer(1, 1000) },
    ...{ maxExpressions: is.integer(0, 1000), maxColumns: is.integer(1, 1000) },
    ...{ maxSortFields: is.integer(1, 10), maxOffset: is.integer(0) },
  });
  const limits = { ...DEFAULT_LIMITS };
  for (const key of keys) limits[key] = given[key] ?? limits[key];
  if (limits.defaultPageSize > limits.maxPageSize && given.defaultPageSize === undefined) {
    limits.defaultPageSize = limits.maxPageSize;
  }
  return limits;
}

function faultOf(model: Model): string | undefined {
  const { allowed, softDelete, limits, fields } = model;
  if (allowed.select.size === 0) return '"select" must name at least one field';
  if (model.key.nullable) return 'the key must not be nullable';
  if (limits.defaultPageSize > limits.maxPageSize) return 'defaultPageSize is above maxPageSize';
  if (new Set([...fields.values()].map(({ column }) => column)).size < fields.size) {
    return 'two fields have the same column';
  }
  for (const { name, type } of allowed.search) {
    if (type !== 'text') return `only text can be searched, and "${name}" is ${type}`;
  }
  for (const field of [...allowed.group, ...allowed.aggregate]) {
    if (!allowed.select.has(field)) {
      return `groups and aggregates show the values of "${field.name}", so "select" must list it`;
    }
  }
  for (const field of [model.owner, model.tenant, softDelete]) {
    if (field && allowed.write.has(field)) {
      return `"${field.name}" is set by the store, so "write" must not list it`;
    }
  }
  if (softDelete && softDelete.type !== 'boolean') {
    if (softDelete.type !== 'timestamp' || !softDelete.nullable) {
      return '"softDelete" must name a boolean or a nullable timestamp';
    }
  }
  for (const [name, { include }] of model.relations) {
    const field = fields.get(name);
    if (include && field && allowed.select.has(field)) {
      return `an include of the relation "${name}" would replace the field of that name`;
    }
  }
  return undefined;
}
