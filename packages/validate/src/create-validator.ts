import { randomUUID } from 'node:crypto';
import { fail, ok, type Result, type ValidationError } from '@koa-lantern/result';
import type { TSchema } from 'typebox';
import { compileSchema } from './engine/compile.js';
import { asyncSchemaError, Inspection, type FieldWarning } from './inspection.js';
import { withKeyword } from './keywords.js';
import { compileSettings, type ValidatorOptions } from './options.js';
import type { Subject } from './report/explain.js';
import { isObject } from './schema/node.js';
import { isStandardSchema, type AnySchema, type Output } from './standard/contract.js';
import { Surroundings, type ValidationContext } from './surroundings.js';

export type Validated<Value> = Result<Value, ValidationError> & { warnings: FieldWarning[] };

export interface Validator<Schema extends TSchema> {
  /** To be put inside another schema, checks and all. Its own `$ref`s keep working there. */
  readonly schema: Schema;
  /** Rejects only for a fault of the server, such as a provider that fails. */
  validate(value: unknown, context?: ValidationContext): Promise<Validated<Output<Schema>>>;
  /** The same, for a schema with no asynchronous rule or check. */
  validateSync(value: unknown, context?: ValidationContext): Validated<Output<Schema>>;
}

/**
 * Compiles a JSON Schema, or takes a Standard Schema, for values of any origin. Nothing is converted, and the input is never changed.
 *
 * @example
 * const result = await createValidator(Order).validate(message.payload);
 * if (!result.ok) logger.warn({ errors: result.error.errors }, 'bad order');
 */
export function createValidator<const Schema extends AnySchema>(
  schema: Schema,
  options: ValidatorOptions = {},
): Validator<Schema> {
  const settings = compileSettings('createValidator', options);
  const compiled = compileSchema(schema, settings);

  function inspect(
    value: unknown,
    context: ValidationContext,
    mayWait: boolean,
  ): [Inspection, Subject] {
    const inspection = new Inspection(new Surroundings(settings, () => context), mayWait);
    const subject = { part: undefined, schema: compiled, value };
    inspection.add(subject);
    return [inspection, subject];
  }

  function resultOf(inspection: Inspection, { value }: Subject): Validated<Output<Schema>> {
    const error = inspection.error();
    const result = error === undefined ? ok(value as Output<Schema>) : fail(error);
    return Object.assign(result, { warnings: inspection.warnings() });
  }

  return {
    schema: isStandardSchema(schema) ? schema : withOwnBase(schema),
    async validate(given, context = {}) {
      const [inspection, subject] = inspect(given, context, true);
      await inspection.settle();
      return resultOf(inspection, subject);
    },
    validateSync(given, context = {}) {
      if (compiled.async) throw asyncSchemaError();
      const [inspection, subject] = inspect(given, context, false);
      void inspection.settle();
      return resultOf(inspection, subject);
    },
  };
}

/** Inside another schema, `#` means the outer one unless an `$id` stands between. */
function withOwnBase<Schema extends TSchema>(schema: Schema): Schema {
  const needsBase = isObject(schema) && !schema.$id && JSON.stringify(schema).includes('"$ref":"#');
  return needsBase ? withKeyword(schema, '$id', `urn:uuid:${randomUUID()}`) : schema;
}
