import type { Problem } from '@koa-lantern/errors/internal';
import type { Redactor } from '@koa-lantern/redact';
import { TRUNCATED } from '@koa-lantern/redact/internal';
import type { Context } from 'koa';
import { errorMessageOf } from '../messages.js';
import type { EnvelopeError } from './envelope.js';
import { bodyOf, place, type PlacedError } from './paths.js';

/** For all entries of one reply together. */
const MAX_ECHO_BYTES = 16_384;

type Details = EnvelopeError['error_details'];

/** Gives the failing input: `data`, or one item of it. */
export type Echo = (index: number | undefined) => unknown;

export function echoOf(ctx: Context, redactor: Redactor): Echo {
  const { data, options } = bodyOf(ctx);
  if (options?.show_error !== true) return () => null;
  let left = MAX_ECHO_BYTES;
  return (index) => {
    const input: unknown = index !== undefined && Array.isArray(data) ? data[index] : data;
    // Whole or not at all: a cut could part a secret from the key by which it is known.
    const size = sizeOf(input ?? null);
    if (size > left) return TRUNCATED;
    left -= size;
    return redactor.value(input ?? null);
  };
}

function sizeOf(value: unknown): number {
  try {
    return Buffer.byteLength(JSON.stringify(value));
  } catch {
    // Nested too deep for the stack.
    return Infinity;
  }
}

/** One entry for the request, or one for each item of a batch that has errors. */
export function entriesOf(
  ctx: Context,
  problem: Problem,
  echo: Echo,
  item?: number,
): EnvelopeError[] {
  const { code, position, errors = [] } = problem;
  if (errors.length === 0) {
    const error = { code, message: errorMessageOf(ctx, problem), fields: [], position };
    const details = { form_errors: [error], field_errors: [] };
    return [{ data: echo(item), index: item, error_details: details }];
  }
  const placed = errors.map((error) => place(ctx, error));
  return groupBy(placed, ({ index }) => index ?? item).map(([index, group]) => ({
    data: echo(index),
    index,
    error_details: detailsOf(group),
  }));
}

function detailsOf(errors: PlacedError[]): Details {
  const ofOneField = errors.filter(({ fields }) => fields.length === 1);
  return {
    form_errors: errors
      .filter(({ fields }) => fields.length !== 1)
      .map(({ code, message, fields }) => ({ code, message, fields })),
    field_errors: groupBy(ofOneField, ({ fields }) => fields[0]!).map(([field, group]) => ({
      field,
      items: group.map(({ code, message }) => ({ code, message })),
    })),
  };
}

function groupBy<Item, Key>(items: Item[], keyOf: (item: Item) => Key): [Key, Item[]][] {
  const groups = new Map<Key, Item[]>();
  for (const item of items) {
    const key = keyOf(item);
    if (!groups.has(key)) groups.set(key, []);
    groups.get(key)!.push(item);
  }
  return [...groups];
}
