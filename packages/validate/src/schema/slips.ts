// What does nothing in a schema, but must not keep a program from starting.
import { typeOfFormat, type Formats } from '../formats.js';
import { BY_TYPE, idleKeywords } from './idle.js';
import type { SchemaNode } from './node.js';

const MOST_NAMED = 5;
/** Marks a Transform of TypeBox 0.34. */
const TRANSFORM = Symbol.for('TypeBox.Transform');

const MORE_BY_TYPE = {
  array: ['unevaluatedItems'],
  object: [
    ...['additionalProperties', 'patternProperties', 'unevaluatedProperties'],
    ...['propertyNames', 'dependentSchemas'],
  ],
};

/** Routes share schemas. */
const reported = new WeakSet<object>();

/** `given` is the subschema as it was written, and `node` the same in modern keywords. */
export function slipsOf(given: object, node: SchemaNode, formats: Formats): string[] {
  const formatType = typeof node.format === 'string' && typeOfFormat(formats, node.format);
  const slips = [BY_TYPE, MORE_BY_TYPE, formatType ? { [formatType]: ['format'] } : {}].flatMap(
    (keywords) => idleKeywords(node, keywords),
  );
  if ('if' in node && !('then' in node || 'else' in node))
    slips.push('"if" has no "then" or "else".');
  for (const keyword of ['minContains', 'maxContains'])
    if (keyword in node && !('contains' in node)) slips.push(`"${keyword}" has no "contains".`);
  if (TRANSFORM in given) slips.push("Ajv does not run TypeBox's Transform.");
  return slips;
}

/** Gives one warning for all slips of `schema`. */
export function warnOfSlips(schema: object, slips: readonly string[]): void {
  if (slips.length === 0 || reported.has(schema)) return;
  reported.add(schema);
  const rest = slips.length > MOST_NAMED ? [`There are ${slips.length - MOST_NAMED} more.`] : [];
  process.emitWarning([...slips.slice(0, MOST_NAMED), ...rest].join('\n'), {
    code: 'LANTERN_SCHEMA_SLIP',
  });
}
