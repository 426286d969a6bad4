import type { TLSSocket } from 'node:tls';
import { checkOptions } from '@koa-lantern/shared';
import type { Context } from 'koa';
import type { Enricher } from '../enricher.js';
import { MASKING_CHECKS, redactorOf, type EnricherOptions } from '../masking.js';
import { PRIORITIES } from '../priorities.js';

const HOST = /^(?:[\w.-]{1,255}|\[[\da-f:.]{2,45}\])(?::\d{1,5})?$/i;

/** Sets `requestUrl`: the whole URL as it came, before any rewriting, with its secrets masked. */
export function requestUrl(options: EnricherOptions = {}): Enricher {
  checkOptions('requestUrl', options, MASKING_CHECKS);
  const redactor = redactorOf(options);
  return {
    name: 'requestUrl',
    priority: PRIORITIES.requestUrl,
    enrich: (ctx) => ({ requestUrl: originOf(ctx) + redactor.url(ctx.originalUrl) }),
  };
}

// Not `ctx.href`, which joins whatever the Host and X-Forwarded-Proto headers hold.
function originOf({ app, req, request, originalUrl: target }: Context): string {
  if (!target.startsWith('/')) return '';
  const host = app.proxy || req.httpVersionMajor >= 2 ? request.host : req.headers.host;
  if (host === undefined || !HOST.test(host)) return '';
  const secure = app.proxy ? request.protocol === 'https' : (req.socket as TLSSocket).encrypted;
  return (secure ? 'https://' : 'http://') + host;
}
