import type { TUnsafe } from 'typebox';
import { closed, orNull, type Schema } from '../schema-parts.js';
import type { Query } from './query.js';
import { QUERY_WORDS } from './words.js';

const ref = (name: string): Schema => ({ $ref: `#/$defs/${name}` });
const name = (description: string): Schema => ({ type: 'string', minLength: 1, description });
const count = (description: string): Schema => orNull({ type: 'integer', minimum: 1, description });

function list(items: Schema, description: string): Schema {
  return { type: 'array', items, description };
}

/** JSON Schema has no `enum` that ignores letter case. */
function word(words: readonly string[]): Schema {
  const anyCase = (letter: string): string => `[${letter.toUpperCase()}${letter.toLowerCase()}]`;
  const listed = words.join(', ');
  return {
    type: 'string',
    pattern: `^(?:${words.map((each) => each.replace(/./g, anyCase)).join('|')})$`,
    description: `One of ${listed}, in any letter case.`,
    examples: [words[0]],
    messages: {
      pattern: {
        en: `{field} must be one of ${listed}.`,
        id: `{field} harus salah satu dari ${listed}.`,
      },
    },
  };
}

const field = name('A field, or `relation.field` of a joined relation.');
const relation = name('A relation of the resource.');
const alias = { ...name('The key in each row of the reply.'), maxLength: 64 };
const filters = list(ref('QueryFilter'), 'All must hold.');

// No two branches of a union descend into the same property, so a check takes linear time. The
// validator's maxDepth bounds the recursion, and the query profile's limits bound it further.
const QueryFilter = {
  anyOf: [
    closed(
      {
        field,
        operator: word(QUERY_WORDS.operator),
        value: {
          description:
            'Of the type of the field. A list for In and NotIn, [from, to] for Between and ' +
            'NotBetween, none for IsNull and IsNotNull, { relation, field, filters } for InSubQuery.',
        },
      },
      'field',
      'operator',
    ),
    closed(
      { logic: word(QUERY_WORDS.logic), filters: list(ref('QueryFilter'), 'The group.') },
      'logic',
      'filters',
    ),
  ],
};

const expression = ref('QueryExpression');
const branch = closed({ when: filters, then: expression }, 'when', 'then');
const QueryExpression = {
  anyOf: [
    closed({ field }, 'field'),
    closed({ value: { type: ['string', 'number', 'boolean', 'null'] } }, 'value'),
    closed(
      { function: word(QUERY_WORDS.function), args: list(expression, 'The arguments.') },
      'function',
      'args',
    ),
    closed({ case: list(branch, 'The first that holds counts.'), else: expression }, 'case'),
  ],
};

const column = { anyOf: [field, closed({ as: alias, expression }, 'as', 'expression')] };
const order = closed({ field, direction: orNull(word(QUERY_WORDS.direction)) }, 'field');
const rows = {
  filters: orNull(filters),
  sort: orNull(list(order, 'Nulls come last in ascending order.')),
  select: orNull(list(column, 'Default: all fields that may be selected.')),
  includes: orNull(list(ref('QueryInclude'), 'Related rows, nested in each row.')),
};

const QueryInclude = closed(
  { relation, ...rows, limit: count('The most rows for each parent.') },
  'relation',
);

const join = closed({ relation, type: orNull(word(QUERY_WORDS.join)) }, 'relation');
const aggregate = closed(
  { function: word(QUERY_WORDS.aggregate), field: orNull(field), as: alias },
  'function',
  'as',
);
const single = {
  ...rows,
  search: orNull({ type: 'string', description: 'Text to find in the searchable fields.' }),
  pagination: orNull(
    closed({
      page: count('From 1.'),
      page_size: count('Rows on a page.'),
      cursor: orNull({
        type: 'string',
        description: 'In place of page. Send null first, then the next_cursor of each reply.',
      }),
      include_total: orNull({
        type: 'boolean',
        description: 'Default: true for numbered pages, false with a cursor.',
      }),
    }),
  ),
  joins: orNull(list(join, 'Inner, unless a type is given.')),
  group_by: orNull(list(field, 'One row for each set of values.')),
  aggregates: orNull(list(aggregate, 'For each group, or for all rows.')),
  having: orNull(list(ref('QueryFilter'), 'Filters on the groups.')),
};

/** What `Type.Unsafe` gives. TypeBox is an ES module only, which Jest cannot load. */
function unsafe<Value>(schema: Schema): TUnsafe<Value> {
  const mark = { value: null, writable: true, configurable: true };
  return Object.defineProperty(schema, '~unsafe', mark) as unknown as TUnsafe<Value>;
}

/** The `data` of a Query request. Which fields and how much of each is for the store to say. */
export const querySchema: TUnsafe<Query> = unsafe<Query>({
  // Lets the references resolve when this schema is part of another.
  $id: 'urn:koa-lantern:query',
  ...closed({
    ...single,
    queries: orNull({
      type: 'object',
      additionalProperties: closed(single),
      description: 'Several queries by name, in place of all other parts.',
    }),
  }),
  examples: [{ filters: [], sort: [], pagination: { page: 1, page_size: 20 } }],
  $defs: { QueryFilter, QueryExpression, QueryInclude },
});
