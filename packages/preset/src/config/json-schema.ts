import { SETTINGS } from './settings.js';
import { MAX_ITEMS, MAX_TEXT, optionsOf, type Shape, type ShapeOf } from './shape.js';

type Schema = Record<string, unknown>;

/** The settings as a JSON Schema of draft 7, which most editors know best. */
export function jsonSchema(): Schema {
  return {
    $schema: 'http://json-schema.org/draft-07/schema#',
    title: 'koa-lantern configuration',
    description: 'lantern.json and lantern.<environment>.json, as loadConfig() reads them.',
    // Visual Studio Code reads these two.
    allowComments: true,
    allowTrailingCommas: true,
    ...schemaOf(SETTINGS),
  };
}

function schemaOf(shape: Shape): Schema {
  switch (shape.kind) {
    case 'boolean':
      return { type: 'boolean', const: shape.only };
    case 'number':
      return { type: shape.whole ? 'integer' : 'number', minimum: shape.min, maximum: shape.max };
    case 'text': {
      const minLength = shape.mayBeEmpty ? undefined : 1;
      return { type: 'string', minLength, maxLength: MAX_TEXT, pattern: shape.pattern?.source };
    }
    case 'choice':
      return { enum: shape.choices };
    case 'list':
      return {
        type: 'array',
        items: schemaOf(shape.item),
        minItems: shape.min,
        maxItems: MAX_ITEMS,
      };
    case 'object':
      return objectSchema(shape);
    case 'map':
      return { type: 'object', additionalProperties: nullable(shape.value) };
    case 'either':
      return { anyOf: shape.options.map(schemaOf) };
    case 'json':
      return {};
  }
}

function objectSchema({ members, required, single }: ShapeOf<'object'>): Schema {
  const properties = Object.entries(members).map(([name, member]) => {
    const schema = single || required?.includes(name) ? schemaOf(member) : nullable(member);
    return [name, { description: member.description, default: member.default, ...schema }] as const;
  });
  return {
    type: 'object',
    properties: Object.fromEntries(properties),
    required,
    ...(single && { minProperties: 1, maxProperties: 1 }),
    additionalProperties: false,
  };
}

function nullable(shape: Shape): Schema {
  const schema = schemaOf(shape);
  if (shape.kind === 'json') return schema;
  if (shape.kind === 'choice') return { enum: [...shape.choices, null] };
  if (shape.kind !== 'either') return { ...schema, type: [schema.type, 'null'] };
  return { anyOf: [...optionsOf(shape).map(schemaOf), { type: 'null' }] };
}
