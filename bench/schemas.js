// Three schemas for the order of the 1 KB echo.
import { ORDER_SCHEMA } from './stacks/shared.js';

function everyField(more) {
  const object = (properties) => ({
    type: 'object',
    properties,
    required: Object.keys(properties),
    ...more,
  });
  const item = object({
    id: { type: 'string', format: 'uuid' },
    sku: { type: 'string', pattern: '^[A-Z]+-\\d+$' },
    quantity: { type: 'integer', minimum: 1 },
    price: { type: 'number', exclusiveMinimum: 0 },
    note: { type: 'string', maxLength: 200 },
    addedAt: { type: 'string', format: 'date-time' },
  });
  return object({
    email: { type: 'string', format: 'email' },
    password: { type: 'string', minLength: 10, maxLength: 128 },
    items: { type: 'array', minItems: 1, items: item },
  });
}

export const SCHEMAS = {
  closed: everyField({ additionalProperties: false }),
  open: everyField(),
  minimal: ORDER_SCHEMA,
};
