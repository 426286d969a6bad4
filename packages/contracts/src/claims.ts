import type { ContextUser } from '@koa-lantern/context';
import { wellFormedId } from '@koa-lantern/context/internal';
import { notAllowed, notAuthenticated } from '@koa-lantern/result';
import type { Context } from 'koa';
import { invalidField } from './messages.js';
import { userOf } from './user.js';

declare module '@koa-lantern/context' {
  interface RequestContext {
    /** The role of `X-Role-Code`, once `allowRole` has accepted it. */
    roleCode?: string;
  }
}

/** Only `true` accepts the claim. */
export type ClaimCheck = (
  claim: string,
  user: ContextUser,
  ctx: Context,
) => boolean | undefined | Promise<boolean | undefined>;

export interface Claim {
  header: string;
  field: 'tenantId' | 'roleCode';
  allows: ClaimCheck;
}

/** Puts the accepted claims on the context, in order. Gives the refusal of the first that is not. */
export async function checkClaims(ctx: Context, claims: Claim[]): Promise<Error | undefined> {
  for (const { header, field, allows } of claims) {
    if (ctx.get(header) === '') continue;
    const claim = wellFormedId(ctx.get(header));
    if (claim === undefined) return invalidField(ctx, 'headers', header, 'malformed');
    const user = userOf(ctx);
    if (user === undefined) return notAuthenticated();
    if ((await allows(claim, user, ctx)) !== true) return notAllowed();
    ctx.state.requestContext[field] = claim;
  }
  return undefined;
}
