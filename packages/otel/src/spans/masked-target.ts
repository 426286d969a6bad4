import { RouteSecrets } from '@koa-lantern/logging/internal';
import type { Redactor } from '@koa-lantern/redact';
import type { Context } from 'koa';
import { maskUrl, orDefault, type Redactors } from '../attributes/masking.js';

const secretsByRedactor = new WeakMap<Redactor, RouteSecrets>();

/** Gives what masks the request's own secret route parameters, as in `/reset/:token`. */
export function routeMasker(
  ctx: Context,
  route: string | undefined,
  redactors: Redactors,
): (text: string) => string {
  const maskers = orDefault(redactors).flatMap((redactor) => {
    let secrets = secretsByRedactor.get(redactor);
    if (secrets === undefined)
      secretsByRedactor.set(redactor, (secrets = new RouteSecrets(redactor)));
    secrets.learnApp(ctx.app);
    return secrets.maskerFor(ctx, route) ?? [];
  });
  return (text) => maskers.reduce((masked, mask) => mask(masked), text);
}

/** The request's path and query, masked as on its log line. */
export function maskedTarget(
  ctx: Context,
  route: string | undefined,
  redactors: Redactors,
): string {
  const { originalUrl } = ctx;
  if (originalUrl === route) return route;
  return maskUrl(redactors, routeMasker(ctx, route, redactors)(originalUrl));
}
