import type { KnownSchema } from '../engine/compiled-schema.js';
import { Navigator } from '../schema/navigator.js';
import type { StandardResult, StandardSchema } from './contract.js';
import { describe, documentOf } from './describe.js';
import { outlineOf } from './outline.js';

/** A schema that its own library checks. */
export interface CompiledStandard extends KnownSchema {
  readonly vendor: string;
  /** Describes what the schema gives. */
  readonly output: Navigator;
  run(value: unknown, mayWait: boolean): StandardResult | PromiseLike<StandardResult>;
}

interface Zod {
  safeParseAsync?(value: unknown): Promise<{ data?: unknown; error?: StandardResult }>;
}

export function compileStandard(schema: StandardSchema): CompiledStandard {
  const standard = schema['~standard'];
  const { vendor } = standard;
  const document = describe(schema, 'input') ?? documentOf({});
  const outline = outlineOf(schema);
  const possible = new Navigator(document, true);
  // Zod's `validate` first tries without waiting. That runs an asynchronous refinement twice, and
  // leaves its first rejection unhandled, which ends the process.
  const parse = vendor === 'zod' ? (schema as Zod).safeParseAsync?.bind(schema) : undefined;
  return {
    vendor,
    certain: new Navigator(document, false),
    possible,
    output: new Navigator(describe(schema, 'output') ?? documentOf({}), true),
    shape: outline === undefined ? possible : new Navigator(documentOf(outline), true),
    depthBound: Infinity,
    async: (schema as { async?: unknown }).async === true,
    run: (value, mayWait) =>
      parse !== undefined && mayWait
        ? parse(value).then(({ data, error }) => ({ value: data, issues: error?.issues }))
        : (standard.validate(value) as StandardResult),
  };
}
