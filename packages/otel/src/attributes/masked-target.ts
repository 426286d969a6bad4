import type { Redactor } from '@koa-lantern/redact';
import { routeOf, routeSecretsOf, type RouteSecrets } from '@koa-lantern/request';
import type { Context } from 'koa';
import { maskUrl, orDefault, type Redactors } from './masking.js';

function secretsOf(redactor: Redactor, ctx: Context): RouteSecrets {
  const secrets = routeSecretsOf(redactor);
  secrets.learnApp(ctx.app);
  return secrets;
}

/** From then on, the redactors mask the secret parameters of the app's routes in all text. */
export function learnRoutes(ctx: Context, redactors: Redactors): void {
  for (const redactor of orDefault(redactors)) secretsOf(redactor, ctx);
}

/** Masks the request's own secret route parameters, as in `/reset/:token`. */
export function maskParameters(ctx: Context, redactors: Redactors, text: string): string {
  return orDefault(redactors).reduce(
    (masked, each) => secretsOf(each, ctx).maskerFor(ctx)?.(masked) ?? masked,
    text,
  );
}

/** The request's path and query, masked as on its log line. */
export function maskedTarget(ctx: Context, redactors: Redactors): string {
  const { originalUrl } = ctx;
  if (originalUrl === routeOf(ctx)) return originalUrl;
  return maskUrl(redactors, maskParameters(ctx, redactors, originalUrl));
}
