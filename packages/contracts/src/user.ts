import type { ContextUser } from '@koa-lantern/context';
import { exchangeOf } from '@koa-lantern/context/internal';
import { identityOf } from '@koa-lantern/shared';
import type { Context } from 'koa';

/** The context's user. Without `userInformation()`, the id and roles of `ctx.state.user`. */
export function userOf(ctx: Context): ContextUser | undefined {
  const known = exchangeOf(ctx)?.context.user;
  if (known !== undefined) return known;
  const user: unknown = ctx.state.user;
  if (user === undefined || user === null || user === false) return undefined;
  const { id, roles } = identityOf(user);
  return { id, roles };
}
