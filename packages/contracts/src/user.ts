import type { ContextUser } from '@koa-lantern/context';
import { exchangeOf } from '@koa-lantern/context/internal';
import type { Context } from 'koa';

const ID_KEYS = ['sub', 'id', '_id', 'userId', 'user_id', 'uid'];

/** The context's user. Without `userInformation()`, the id and roles of `ctx.state.user`. */
export function userOf(ctx: Context): ContextUser | undefined {
  const known = exchangeOf(ctx)?.context.user;
  if (known !== undefined) return known;
  const user: unknown = ctx.state.user;
  if (user === undefined || user === null || user === false) return undefined;
  if (typeof user !== 'object') return { id: asId(user) };
  const fields = user as Record<string, unknown>;
  const roles = [fields.roles ?? fields.role].flat().filter((role) => typeof role === 'string');
  return { id: ID_KEYS.map((key) => asId(fields[key])).find(Boolean), roles };
}

function asId(value: unknown): string | undefined {
  if (typeof value === 'string') return value || undefined;
  if (typeof value === 'bigint' || Number.isFinite(value)) return String(value);
  // MongoDB's ObjectId.
  const { toHexString } = Object(value) as { toHexString?: () => string };
  return typeof toHexString === 'function' ? toHexString.call(value) : undefined;
}
