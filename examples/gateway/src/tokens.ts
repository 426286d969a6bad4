import { generateKeySync } from 'node:crypto';
import { jwtVerify, SignJWT, type JWTPayload } from 'jose';
import type { Middleware } from 'koa';

export interface Tokens {
  issue(claims: JWTPayload): Promise<string>;
  /** Sets `ctx.state.user` for a token of ours. No route needs one, so others are ignored. */
  authenticate: Middleware;
}

/** The key is made here, so a restart ends all tokens. */
export function createTokens(): Tokens {
  const key = generateKeySync('hmac', { length: 256 });
  return {
    issue: (claims) =>
      new SignJWT(claims).setProtectedHeader({ alg: 'HS256' }).setExpirationTime('1h').sign(key),
    async authenticate(ctx, next) {
      const token = /^Bearer +(\S+)$/i.exec(ctx.get('Authorization'))?.[1];
      if (token !== undefined) {
        const verified = await jwtVerify(token, key, { algorithms: ['HS256'] }).catch(() => {});
        ctx.state.user = verified?.payload;
      }
      await next();
    },
  };
}
