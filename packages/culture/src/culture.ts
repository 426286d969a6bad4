import { contextMiddleware } from '@koa-lantern/context/internal';
import { compileExclusions } from '@koa-lantern/shared';
import type { Middleware } from 'koa';
import { followProviders } from './choice.js';
import { compileSettings, type CultureOptions } from './options.js';
import { announce } from './reply-headers.js';
import { timeZoneOf } from './time-zone.js';

declare module '@koa-lantern/context' {
  interface RequestContext {
    /** The name of the provider that gave `culture`, else `fallback` or `assigned`. */
    readonly cultureSource?: string;
  }
}

const CLAIM = Symbol.for('koa-lantern.culture.v1');

/**
 * Puts the request's `culture` and `timeZone` on the context, and sets `Content-Language` and
 * `Vary`. A bad value never fails a request: the next provider is asked.
 *
 * @example
 * app.use(culture({ supported: ['en', 'id'] }));
 */
export function culture(options: CultureOptions): Middleware {
  const settings = compileSettings(options);
  const isExcluded = compileExclusions('culture', options);
  const { timeZoneHeader, fallbackTimeZone, vary } = settings;

  return contextMiddleware('culture', (ctx, next, exchange) => {
    if (isExcluded(ctx) || !exchange.claim(CLAIM)) return next();
    const named = timeZoneHeader ? timeZoneOf(ctx.get(timeZoneHeader)) : undefined;
    exchange.context.timeZone ??= named ?? fallbackTimeZone;
    followProviders(exchange, settings);
    announce(exchange, vary);
    return next();
  });
}
