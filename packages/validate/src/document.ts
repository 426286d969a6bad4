import type { SchemaDocument, Vocabulary } from './schema/node.js';
import { normalise } from './schema/normalise.js';
import { isStandardSchema } from './standard/contract.js';
import { describe, documentOf } from './standard/describe.js';

/** Any schema in normal form, to be published. A Standard Schema may differ by `side`. */
export function documentFor(
  schema: object,
  vocabulary: Vocabulary,
  side: 'input' | 'output',
): SchemaDocument {
  if (!isStandardSchema(schema)) return normalise(schema, vocabulary);
  return describe(schema, side) ?? documentOf({});
}
