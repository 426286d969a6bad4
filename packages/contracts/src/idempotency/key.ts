import { createHash } from 'node:crypto';
import { invalidOption, lanternError } from '@koa-lantern/shared';
import type { Context } from 'koa';
import { invalidField } from '../messages.js';
import { userOf } from '../user.js';

export const KEY_HEADER = 'X-Idempotency-Key';
const IETF_HEADER = 'Idempotency-Key';

/** Visible ASCII with no quote, and no comma, by which Node joins a repeated header. */
export const KEY_PATTERN = '^[!#-+\\x2d-~]{1,255}$';
const KEY = new RegExp(KEY_PATTERN);

export type CallerOf = (ctx: Context) => string | undefined;

/** The request's key, or why it has no usable one. */
export function keyOf(ctx: Context, required: boolean): string | Error | undefined {
  let key: string | undefined;
  for (const header of [KEY_HEADER, IETF_HEADER]) {
    if (ctx.headers[header.toLowerCase()] === undefined) continue;
    // The IETF's draft puts the key in quotes.
    const given = ctx.get(header).replace(/^"(.*)"$/, '$1');
    if (!KEY.test(given)) return invalidField(ctx, 'headers', header, 'malformed');
    if ((key ??= given) !== given)
      return invalidField(ctx, 'headers', header, 'differs', KEY_HEADER);
  }
  return key ?? (required ? invalidField(ctx, 'headers', KEY_HEADER, 'required') : undefined);
}

export interface Owner {
  /** The hash under which the store knows this caller's key. */
  storeKey: string;
  /** What else a retry must share with the first request to be given its reply. */
  proof: string;
}

export function ownerOf(ctx: Context, key: string, callerOf: CallerOf | undefined): Owner {
  const user = userOf(ctx);
  const id: unknown = callerOf === undefined ? user?.id : callerOf(ctx);
  if (id !== undefined && typeof id !== 'string') {
    throw invalidOption('idempotency', 'caller()', 'a string or undefined', id);
  }
  const credentials = [ctx.get('Authorization'), ctx.get('X-Api-Key')];
  if (!id && user !== undefined && callerOf === undefined && !credentials.some(Boolean)) {
    throw lanternError(
      'LANTERN_NO_USER_ID',
      'idempotency: the user has no id to keep their keys under. Give the option "caller".',
    );
  }
  // An unchecked claim grants nothing here: it only keeps keys apart.
  const tenant = ctx.state.requestContext.tenantId ?? [ctx.get('X-Tenant-Id')];
  const name = JSON.stringify([tenant, id || credentials, key]);
  return {
    storeKey: createHash('sha256').update(name).digest('hex'),
    // A cookie may hold a session that we know nothing of. In the name, a changed one would run
    // the handler again. Here it gets a 422.
    // So does another role, which may not see what the first one saw.
    proof: JSON.stringify([id ? '' : ctx.get('Cookie'), ctx.state.requestContext.roleCode]),
  };
}
