import type { Ajv2020, Options } from 'ajv/dist/2020.js';
import { invalidSchema } from '../compile-rule.js';
import libraries from '../libraries.cjs';
import { builtInFormats } from './formats.js';
import { compilePattern } from './pattern.js';

let forMetaSchema: Ajv2020 | undefined;

function construct(options: Options): Ajv2020 {
  return new (libraries.ajv().Ajv2020)(options);
}

/** An Ajv for schemas that have passed `checkAgainstMetaSchema`. */
export function createAjv(options: Options = {}): Ajv2020 {
  return construct({
    ...{ allErrors: true, messages: false, meta: false, validateSchema: false, logger: false },
    ...{ strictTypes: false, strictTuples: false, allowMatchingProperties: true },
    formats: builtInFormats(),
    code: {
      regExp: Object.assign((source: string) => compilePattern(source), { code: 'pattern' }),
    },
    ...options,
  });
}

/** Throws unless the standard keywords have the right arguments. */
export function checkAgainstMetaSchema(schema: object): void {
  forMetaSchema ??= construct({ logger: false });
  if (forMetaSchema.validateSchema(schema) === true) return;
  const { instancePath, message, params } = forMetaSchema.errors![0]!;
  const allowed = params.allowedValues ? `: ${(params.allowedValues as string[]).join(', ')}` : '';
  throw invalidSchema(`"${instancePath.split('/').at(-1)}" ${message}${allowed}.`);
}
