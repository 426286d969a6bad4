import { ValidationError } from '@koa-lantern/result';
import { is } from '@koa-lantern/shared';
import { createValidator, type ValidatorOptions } from '@koa-lantern/validate';
import type { Context } from 'koa';
import { messageInsideData } from '../envelope/paths.js';
import { below } from './item-errors.js';
import type { BatchItem, BatchOperation } from './request-schema.js';

export interface InvalidItem {
  operation: BatchOperation | null;
  error: ValidationError;
}

export type ItemReader = (
  ctx: Context,
  item: unknown,
  index: number,
) => Promise<BatchItem<unknown> | InvalidItem>;

/** Validates items one by one, so that a bad one need not fail the others. */
export function compileItemReader(
  schemas: Record<BatchOperation, object>,
  allowed: readonly BatchOperation[],
  options: ValidatorOptions = {},
): ItemReader {
  const validators = new Map(
    allowed.map((name) => [name, createValidator(schemas[name], options)]),
  );
  const unknownOperation = createValidator(
    { type: 'object', required: ['operation'], properties: { operation: { enum: [...allowed] } } },
    options,
  );
  const languages = ['en', 'id', ...Object.keys(options.translations ?? {})];

  return async (ctx, given, index) => {
    const named = (Object(given) as { operation?: unknown }).operation;
    const asked = typeof named === 'string' ? named.toLowerCase() : undefined;
    const operation = allowed.find((name) => name.toLowerCase() === asked) ?? null;
    const validator = operation === null ? unknownOperation : validators.get(operation)!;
    const culture = ctx.state.requestContext.culture ?? (ctx.acceptsLanguages(languages) || 'en');
    const item = operation === null ? given : normalised(given as object, operation);
    const result = await validator.validate(item, { culture });
    if (result.ok) return result.value as BatchItem<unknown>;
    const errors = result.error.errors.map((error) =>
      below(['data', index], { ...error, message: messageInsideData(error) }),
    );
    return { operation, error: new ValidationError(errors, { truncated: result.error.truncated }) };
  };
}

/** A Delete request has its id in `data`, so an item may have it there too. */
function normalised(item: { id?: unknown; data?: unknown }, operation: BatchOperation): object {
  const { id, data } = item;
  const isId = data !== undefined && data !== null && !is.object.accepts(data);
  if (operation !== 'Delete' || !isId || (id ?? data) !== data) return { ...item, operation };
  return { ...item, operation, id: data, data: null };
}
