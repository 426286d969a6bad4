import type { FieldError } from '@koa-lantern/result';
import { is } from '@koa-lantern/shared';
import type { Context } from 'koa';

const DATA = /^data(?:\.|(?=\[))/;
const DATA_IN_TEXT = /(?<![\w.\]])data(?:\.(?=\S)|(?=\[))/g;
const ITEM = /^\/data\/(\d+)(?:\/|$)/;

/** An error as the wire has it: its fields start inside `data`. */
export interface PlacedError {
  /** None for an error of the whole, and several for a cross-field check. */
  fields: string[];
  code: string;
  message: string;
  /** The item of a batch. */
  index?: number;
}

export function bodyOf(ctx: Context): { data?: unknown; options?: { show_error?: unknown } } {
  return Object((ctx.request as { body?: unknown }).body) as object;
}

export function place(ctx: Context, error: FieldError): PlacedError {
  const { field, pointer, code, message } = error;
  const fields = (error.fields?.length ? error.fields : [field]).filter(Boolean);
  if (error.in !== 'body') return { fields, code, message };
  const { data } = bodyOf(ctx);
  const item = Array.isArray(data) ? ITEM.exec(pointer)?.[1] : undefined;
  const isOfWhole = fields.length === 1 && is.object.accepts(recordAt(pointer, data));
  return {
    fields: isOfWhole ? [] : fields.map((each) => each.replace(DATA, '')),
    code,
    message: messageInsideData(error),
    index: item === undefined ? undefined : Number(item),
  };
}

/** What stands at `pointer`, if that is the place of a record: `data`, or that of an item. */
function recordAt(pointer: string, data: unknown): unknown {
  if (pointer === '/data') return data;
  const item = /^\/data\/(\d+)\/data$/.exec(pointer)?.[1];
  if (item === undefined || !Array.isArray(data)) return undefined;
  return (data[Number(item)] as { data?: unknown } | null | undefined)?.data;
}

/** A field with no title is named by its path. Other messages are the app's, and stay whole. */
export function messageInsideData({ field, message }: FieldError): string {
  return DATA.test(field) && message.includes(field) ? message.replace(DATA_IN_TEXT, '') : message;
}
