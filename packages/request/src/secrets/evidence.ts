import type { Exchange } from '@koa-lantern/context/internal';
import type { Redactor } from '@koa-lantern/redact';
import { routeSecretsOf } from '../route-secrets.js';
import { routeOf } from '../route.js';

const CLIENT_HEADERS = ['host', 'user-agent', 'x-forwarded-for', 'x-real-ip', 'forwarded'];

/** What says who did what. A caller must not be able to blank it out by sending it as a password. */
export function evidenceOf(
  { ctx, context }: Exchange,
  path: string,
  redactor: Redactor,
): unknown[] {
  const { requestId, correlationId, clientIp, tenantId, culture, user } = context;
  const { method, headers, socket } = ctx.req;
  const masked = redactor.url(routeSecretsOf(redactor).maskerFor(ctx)?.(path) ?? path);
  return [
    ...[requestId, correlationId, clientIp, socket?.remoteAddress, tenantId, culture, user?.id],
    ...[method, routeOf(ctx), ...commonEnds(path, masked)],
    ...CLIENT_HEADERS.map((name) => headers[name]),
  ];
}

/** What is left of a path before its first mask, and after its last. */
function commonEnds(path: string, masked: string): string[] {
  if (path === masked) return [path];
  const [given, shown] = [path.split('/'), masked.split('/')];
  const first = given.findIndex((segment, index) => segment !== shown[index]);
  const last = given.findLastIndex((segment, index) => segment !== shown.at(index - given.length));
  return [`${given.slice(0, first).join('/')}/`, `/${given.slice(last + 1).join('/')}`];
}
