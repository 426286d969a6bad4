import type { SchemaDocument, Subschema } from '../schema/node.js';
import { normalise } from '../schema/normalise.js';
import { warnOfSlips } from '../schema/slips.js';
import type { StandardSchema } from './contract.js';

type Side = 'input' | 'output';
type Converter = Partial<Record<Side, (options: object) => unknown>>;

/** What JSON Schema cannot say, such as a Date or a refinement, is left open, and is no error. */
const LENIENT: Readonly<Record<string, object>> = {
  zod: { unrepresentable: 'any' },
  valibot: { errorMode: 'ignore' },
  arktype: { fallback: ({ base }: { base: unknown }) => base },
};

export const documentOf = (root: Subschema): SchemaDocument => ({
  root,
  targets: new Map(),
  locations: new Map(),
});

/** The schema as JSON Schema, if its library can give that. */
export function describe(schema: StandardSchema, side: Side): SchemaDocument | undefined {
  const { vendor, jsonSchema } = schema['~standard'] as { vendor: string; jsonSchema?: Converter };
  if (jsonSchema?.[side] === undefined) return undefined;
  try {
    return normalise(
      jsonSchema[side]({ target: 'draft-2020-12', libraryOptions: LENIENT[vendor] }),
      undefined,
    );
  } catch (error) {
    warnOfSlips(schema, [
      `This schema of ${vendor} gives no JSON Schema, so its fields are missing from the OpenAPI ` +
        `document, and those that it marks as secret are not known: ${(error as Error).message}`,
    ]);
    return undefined;
  }
}
