export type Schema = Record<string, unknown>;

/** For a schema that has one `type`. */
export const orNull = (schema: Schema): Schema => ({ ...schema, type: [schema.type, 'null'] });

/** A misspelt `soft_delete` must not pass unnoticed, so nothing unknown does. */
export function closed(properties: object, ...required: string[]): Schema {
  const schema = { type: 'object', properties, additionalProperties: false };
  return required.length > 0 ? { ...schema, required } : schema;
}
